//@ edition: 2018
//@ run
trait Counted {
    fn into_iter(self) -> usize;
}
impl<T, const N: usize> Counted for [T; N] {
    fn into_iter(self) -> usize { N }
}

fn main() {
    let names = ["a", "b"];
    println!("{}", names.into_iter()); //~ array_into_iter
    println!("{}", vec![1].into_iter().count());
}
