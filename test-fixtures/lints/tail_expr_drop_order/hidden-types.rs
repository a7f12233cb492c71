//@ edition: 2021
//@ run
struct Bell(&'static str);

impl Drop for Bell {
    fn drop(&mut self) {
        println!("{} rings", self.0);
    }
}

struct Later<F: Fn()>(F);

impl<F: Fn()> Drop for Later<F> {
    fn drop(&mut self) {
        (self.0)()
    }
}

trait Sized2 {
    fn size(&self) -> usize {
        2
    }
}
trait Alarm: Sized2 {}

impl Sized2 for Bell {}
impl Sized2 for String {}
impl<F: Fn()> Sized2 for Later<F> {}
impl Alarm for Bell {}

fn bell() -> impl Sized2 {
    Bell("hidden")
}

fn handed_on() -> Option<impl Sized2> {
    Some(bell())
}

fn farewell() -> impl Sized2 {
    Later(|| println!("farewell"))
}

fn text() -> impl Sized2 {
    String::from("inert")
}

fn alarm() -> Box<dyn Alarm> {
    Box::new(Bell("boxed"))
}

fn behind_impl() -> usize {
    let _door = Bell("door");
    bell().size() //~ tail_expr_drop_order behavior
}

fn behind_two() -> usize {
    let _door = Bell("door");
    handed_on().unwrap().size() //~ tail_expr_drop_order behavior
}

fn as_variable() -> usize {
    let _guard = farewell();
    Bell("door").size() //~ tail_expr_drop_order behavior
}

fn behind_dyn() -> usize {
    let _door = Bell("door");
    alarm().size() //~ tail_expr_drop_order behavior
}

fn inert() -> usize {
    let _door = Bell("door");
    text().size() //~ tail_expr_drop_order harmless no-fix
}

fn main() {
    println!("{}", behind_impl() + behind_two() + as_variable() + behind_dyn() + inert());
}
