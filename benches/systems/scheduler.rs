//! Milner's scheduler, in `ccs`.

/// Numbers of cyclers. Each has about ten times the states of the one before.
pub const SIZES: [usize; 3] = [9, 12, 15];

/// Cycler i waits for the token, starts task i, and then ends the task and passes the token on in either order.
pub fn scheduler(cyclers: usize) -> String {
    let mut text = String::new();
    for i in 0..cyclers {
        let next = (i + 1) % cyclers;
        text += &format!("Wait{i} = c{i}.Start{i};\n");
        text += &format!("Start{i} = a{i}.('c{next}.b{i}.Wait{i} + b{i}.'c{next}.Wait{i});\n");
    }
    let others: String = (1..cyclers).map(|i| format!(" | Wait{i}")).collect();
    let tokens: Vec<String> = (0..cyclers).map(|i| format!("c{i}")).collect();
    format!("{text}(Start0{others}) \\ {{{}}}", tokens.join(", "))
}
