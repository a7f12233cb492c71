//@ edition: 2024
//@ select: pending_audit_comments
pub fn configure() {
    // TODO: Audit that the environment access only happens in single-threaded code.
    //~^ pending_audit_comments style no-fix
    unsafe { std::env::set_var("TZ", "UTC") };
    // TODO: audit the callers.
    let _text = "// TODO: Audit that this is only a string.";
}
