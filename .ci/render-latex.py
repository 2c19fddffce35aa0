"""Compiles the LaTeX of every shipped language, and of every kind of figure, in the current folder."""
import json
import os
import re
import subprocess
import sys
from pathlib import Path

SOS = sys.argv[1]
FACTORIAL = "y := 1; while x > 1 do (y := y * x; x := x - 1)"
# Each figure, its command, and text that the PDF must show.
FIGURES = {
    "derivation": (["derive", "imp", "-e", FACTORIAL, "--set", "x=12"], "479001600"),
    "long-phrases": (["derive", "imp", "-e", "x := x + 1; " * 30 + "y := " + "7" * 300], "7777"),
    "names": (["derive", "imp", "-e", "größe := 1; x_1' := größe; σ := 2; 变量 := 3; þ := 4"], "U+53D8"),
    "typing": (["type", "lfp", "-e", r"\f. \x. f (f x)"], "λ"),
    "trace": (["trace", "imp", "-e", FACTORIAL, "--set", "x=3"], "done"),
    "labels": (["trace", "lcp", "-e", "a!1.0 | a?x.b!x.0", "--input", "5"], "!"),
    "proof": (["equiv", "imp", "-e", "skip; while $b do $c", "-e", "if $b then ($c; while $b do $c)"], "while"),
        "argument": (["equiv", "imp", "-e", "while x > 0 do x := x - 1", "-e", "if x > 0 then x := 0", "--full"], "invariant"),
    "term": (["parse", "lambda", "-e", r"\x. x x"], "λ"),
}


def sos(*arguments):
    done = subprocess.run([SOS, *arguments], stdout=subprocess.PIPE, stdin=subprocess.DEVNULL, encoding="utf-8")
    if done.returncode not in (0, 1) or not done.stdout:
        sys.exit(f"sos {' '.join(arguments)} ended with {done.returncode}")
    return done.stdout


def compiled(name, source):
    """The text of the PDF. Nothing may be missing from it or run into the margin."""
    Path(f"{name}.tex").write_text(source, encoding="utf-8")
    latex = subprocess.run(["pdflatex", "-interaction=batchmode", "-halt-on-error", f"{name}.tex"], capture_output=True)
    log = Path(f"{name}.log").read_text(errors="replace")
    faults = re.findall(r"^(?:!.*\n.*\n.*|Missing character.*|Overfull.*|LaTeX Warning: Command.*)", log, re.M)
    if latex.returncode or faults:
        sys.exit(f"{name}.tex: " + "\n".join(faults[:5]))
    return subprocess.run(["pdftotext", f"{name}.pdf", "-"], capture_output=True, encoding="utf-8", check=True).stdout


def awkward_text():
    """No shipped language has strings, so this uses the command line of a language from the tests."""
    cargo = ["cargo", "test", "--quiet", "--package", "sos-rules-cli", "--test", "own_language", "--"]
    program = r'p.x_1 <- "</script>" & p.größe <- "a\"b\\ x_1% $#{}^~"'
    source = subprocess.check_output([*cargo, "derive", "-e", program, "--format", "latex", "--standalone"],
                                     cwd=Path(__file__).parent, env={**os.environ, "SOS_AS_COMMAND": "1"})
    shown = "".join(compiled("awkward", source.decode()).split())
    assert "</script>" in shown and r'a\"b\\' in shown and "1%$#{}" in shown, shown


def main():
    languages = [language["name"] for language in json.loads(sos("list", "--format", "json"))["languages"]]
    for name in languages:
        shown = compiled(f"rules-{name}", sos("rules", name, "--format", "latex", "--standalone"))
        assert "Grammar" in shown and "[U+" not in shown, f"the rules of {name} have a symbol that LaTeX does not get"
    fragments = ""
    for name, (command, expected) in FIGURES.items():
        shown = compiled(name, sos(*command, "--format", "latex", "--standalone"))
        assert expected in shown, f"{name}.pdf does not show {expected}"
        fragments += sos(*command, "--format", "latex")
    preamble = "\\documentclass{article}"
    compiled("fragments", f"{preamble}\\usepackage{{amsmath,graphicx}}\\begin{{document}}\n{fragments}\\end{{document}}\n")
    awkward_text()
    print(f"LaTeX: compiled the rules of {len(languages)} languages and {len(FIGURES)} figures")


main()
