pub fn gen() {} //~ keyword_idents_2024 review
