//@ edition: 2021
//@ unfixed: one copy of the last argument needs its `ref`
pub enum Text {
    Short(String),
    Long(String),
}

macro_rules! either {
    ($text:ident, $binding:pat_param, $then:tt) => {
        match $text {
            Text::Short($binding) => $then,
            Text::Long($binding) => $then,
        }
    };
}

macro_rules! both {
    ($borrowed:ident, $owned:ident, $binding:pat_param) => {
        if let Some($binding) = $borrowed {}
        if let Some($binding) = $owned {}
    };
}

pub fn borrowed(text: &Text) -> usize {
    either!(text, ref inner, { inner.len() }) //~ rust_2024_incompatible_pat
}

pub fn owned(text: Text) -> (usize, Text) {
    (either!(text, ref inner, { inner.len() }), text)
}

pub fn mixed(first: &Option<String>, second: Option<String>) -> Option<String> {
    both!(first, second, ref _inner); //~ rust_2024_incompatible_pat review
    second
}
