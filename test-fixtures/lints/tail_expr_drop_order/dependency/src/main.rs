//@ run
mod session;

use pool::{Buffer, Pool};
use session::Session;
use std::fs::File;
use std::io::{self, BufWriter, Write};

fn ticket(pool: &Pool) -> usize {
    let _session = Session;
    pool.ticket().number() //~ tail_expr_drop_order behavior
}

fn buffer() -> usize {
    let _session = Session;
    Buffer::zeroed().size() //~ tail_expr_drop_order harmless no-fix
}

fn file() -> io::Result<()> {
    let _session = Session;
    BufWriter::new(File::create("log.txt")?).write_all(b"flushed on drop") //~ tail_expr_drop_order behavior
}

fn main() {
    ticket(&Pool);
    buffer();
    file().unwrap();
}
