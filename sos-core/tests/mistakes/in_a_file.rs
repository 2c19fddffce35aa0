sos_core::language_file!("in_a_file.sos");

fn main() {}
