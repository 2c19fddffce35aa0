sos_core::language! {
    mod sums;

    sort Stream { More(n: Int, rest: Stream) }
}

fn main() {}
