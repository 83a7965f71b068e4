"""Run the numbered scripts, and write their worksheets as one LaTeX document.

python derivations/appendix.py appendix.tex && pdflatex appendix.tex
"""

import argparse
import runpy
from dataclasses import replace
from pathlib import Path

PREAMBLE = r"""\documentclass[a4paper,fleqn]{article}
\usepackage[margin=35mm]{geometry}
\usepackage{amsmath,graphicx}
\setlength{\mathindent}{1em}
\title{Link-space: worked derivations}
\author{}
\date{}
\begin{document}
\maketitle
"""


def section(script: Path) -> str:
    derivation = runpy.run_path(str(script))["sheet"].derivation()
    fragment = replace(derivation, title="").to_latex(label_prefix=script.stem)
    return f"\\section*{{{derivation.title}}}\n{fragment}"


def appendix() -> str:
    scripts = sorted(Path(__file__).parent.glob("[0-9]*.py"))
    return PREAMBLE + "\n".join(map(section, scripts)) + "\\end{document}\n"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Write all the derivations as one LaTeX document.")
    parser.add_argument("output", nargs="?", default="appendix.tex", type=Path)
    output = parser.parse_args().output
    output.write_text(appendix(), encoding="ascii")
