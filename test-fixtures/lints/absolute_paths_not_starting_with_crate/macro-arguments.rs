//@ edition: 2015
pub mod steps {
    pub fn one() {}
    pub fn two() {}
}

macro_rules! call {
    ($step:path) => {
        $step()
    };
}
macro_rules! relay {
    ($step:path) => {
        call!($step)
    };
}
macro_rules! import {
    ($item:path) => {
        use $item; //~ absolute_paths_not_starting_with_crate rustc-only: the path can be fixed only at the call
    };
}

pub mod user {
    import!(steps::two); //~ absolute_paths_not_starting_with_crate ours-only: rustc points at the macro

    pub fn run() {
        call!(::steps::one); //~ absolute_paths_not_starting_with_crate
        relay!(::steps::two); //~ absolute_paths_not_starting_with_crate
        call!(two);
    }
}

pub fn crowded() {
    return::steps::one(); //~ absolute_paths_not_starting_with_crate
}
