#[cfg(windows)]
extern "system" {
    pub fn GetTickCount() -> u32;
}

#[no_mangle]
pub extern "C" fn sample_version() -> u32 {
    1
}
