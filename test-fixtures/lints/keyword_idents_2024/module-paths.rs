//@ edition: 2021
macro_rules! here {
    () => {
        module_path!()
    };
}

macro_rules! log_target {
    () => {
        here!()
    };
}

pub mod logs {
    pub mod gen { //~ keyword_idents_2024 //~ keyword_idents_2024 behavior no-fix
        pub mod inner {
            pub const TARGET: &str = log_target!();
        }
    }
}

pub mod raw_already {
    pub mod r#gen { //~ keyword_idents_2024 behavior no-fix ours-only: the word is raw
        pub const TARGET: &str = module_path!();
    }
}

pub mod silent {
    pub const TARGET: &str = here!();

    pub mod gen { //~ keyword_idents_2024
        pub const LINE: u32 = line!();
    }
}
