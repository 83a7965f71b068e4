import pytest

from symlink import InputError
from symlink.syntax.manuscripts.equations import printed_equations


@pytest.fixture
def read(tmp_path):
    def equations(source, label="x", encoding="utf-8"):
        (tmp_path / "paper.tex").write_text(source, encoding=encoding)
        found = printed_equations(f"paper.tex#{label}", tmp_path)
        return ["".join(each.text.replace("\\\\", "").replace("&", "").split()).strip("$") for each in found]

    return equations


def display(body, name="equation"):
    return f"\\begin{{{name}}}\n{body}\n\\end{{{name}}}\n"


@pytest.mark.parametrize(
    ("name", "body", "expected"),
    [
        ("equation", r"\label{x} a_n = 2^n \,.", ["a_n=2^n"]),
        ("equation", r"a_n = 2^n, \qquad n \ge 1; \label{x}", [r"a_n=2^n,n\ge1"]),
        ("equation", r"a_n = b = c \approx 1.5. \label{x}", ["a_n=b", "a_n=c", "a_n≈1.5"]),
        (
            "equation",
            r"\label{x}\begin{split} a_n &= b \\ &\quad + c \\ &= d \end{split}",
            [r"a_n=b\quad+c", "a_n=d"],
        ),
        (
            "equation",
            r"\left\{\begin{aligned} a_0 &= 1 \\ a_1 &= 2 \end{aligned}\right.\label{x}",
            ["a_0=1", "a_1=2"],
        ),
        (
            "multline",
            r"a_n + b \\ + c = d \times \\ \times e \\[2pt] (f + g) \label{x}",
            [r"a_n+b+c=d\timese(f+g)"],
        ),
        ("align", r"a_0 &= 1, \label{w} \\ a_1 &= 2, \label{x} \\ -a_2 &= 3", ["a_1=2"]),
        ("align", r"a_n &= b \label{x} \\ &- c \nonumber \\ d_n &= e", ["a_n=b-c"]),
        ("align", r"a_n &= b, \label{w} \\ &= c \label{x} \\ &= d", ["a_n=c"]),
        ("align", r"a_n &= b, \label{x} \\ &= c \notag \\ d_n &= e", ["a_n=b", "a_n=c"]),
        ("align", r"a_n &= b \notag \\ & \text{for } n > 1 \label{x}", ["a_n=b,n>1"]),
        ("eqnarray", r"\label{x} a_0 &=& 1, \nonumber\\ a_1 &=& 2 \\ a_2 &=& 3", ["a_0=1", "a_1=2"]),
        ("eqnarray", r"a_0 &=& 1 \nonumber\\ {}&{}&{} \label{x}", ["a_0=1"]),
        ("gather", r"a_0 = 1 \\ \boxed{a_1 = [n > 0]} \label{x} \\", ["a_1=[n>0]"]),
        ("gather*", r"a_0 = 1 \tag{A} \\ a_1 = 2 \tag{B} \label{x}", ["a_1=2"]),
        ("subequations", r"\label{x}\begin{align} a_0 &= 1 \\ a_1 &= 2 \end{align}", ["a_0=1", "a_1=2"]),
        ("equation", "a_n = 1 % + 2\n + 3 \\label{x}", ["a_n=1+3"]),
        (
            "equation",
            r"P(j \mid i) = \frac{j+1}{2} {n+1 \choose 2} \label{x}",
            [r"P(i,j)=\frac{j+1}{2}{n+1\choose2}"],
        ),
    ],
)
def test_a_label_stands_for_what_its_number_covers(read, name, body, expected):
    assert [text.replace(r"\quad", "") for text in read(display(body, name))] == [
        text.replace(r"\quad", "") for text in expected
    ]


@pytest.mark.parametrize(
    ("preamble", "formula", "expected"),
    [
        (r"\newcommand{\f}[2]{\frac{#1}{#2}}", r"\f{\f12}n", r"\frac{\frac{1}{2}}{n}"),
        (r"\newcommand*\p[2][2]{#2^{#1}}", r"\p{n} + \p[3]{k}", "n^{2}+k^{3}"),
        (r"\def\s#1{(#1+1)}\let\t\s\def\s{0}", r"\t n + \s", "(n+1)+0"),
        (r"\newcommand{\s}{a+b}", r"2\s", "2a+b"),
        (r"\newcommand{\s}{1}{\renewcommand{\s}{2}}\providecommand{\s}{3}", r"\s", "1"),
        (r"\let\old\sqrt\renewcommand{\sqrt}[1]{2\old{#1}}", r"\sqrt n", r"2\sqrt{n}"),
        (r"\DeclarePairedDelimiter\abs{\lvert}{\rvert}", r"\abs*{n}", r"\lvertn\rvert"),
        ("\\def\\s{1}\n% \\def\\s{2}\n\\iffalse \\def\\s{3} \\fi \\verb|\\def\\s{4}|", r"\s", "1"),
    ],
)
def test_simple_macros_are_expanded(read, preamble, formula, expected):
    assert read(preamble + display(f"a_n = {formula} \\label{{x}}") + r"\def\s{9}") == [f"a_n={expected}"]


def test_files_that_are_taken_in_are_read_and_named(tmp_path):
    (tmp_path / "own.sty").write_text(r"\def\be{\begin{equation}}\def\ee{\end{equation}}\def\N{7}")
    (tmp_path / "one.tex").write_text("\\input{paper}\n\n\\be\\label{x}\n a_n = \\N \\ee")
    (tmp_path / "paper.tex").write_text(r"\usepackage{amsmath,own}\input one \input{absent}")
    (equation,) = printed_equations("paper.tex#x", tmp_path)
    assert (equation.text, equation.place) == ("$a_n = 7$", f"{tmp_path / 'one.tex'}:4")


@pytest.mark.parametrize("encoding", ["latin-1", "utf-16", "utf-8-sig"])
def test_the_encoding_of_the_prose_does_not_matter(read, encoding):
    assert read("Barabási\r\n" + display(r"a_n = 1 \label{x}"), encoding=encoding) == ["a_n=1"]


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (display(r"a_n = 1 \label{eq:x}") + display(r"b_n = 1 \label{other}"), "nearest is 'eq:x'"),
        ("%" + display(r"a_n = 1 \label{x}").replace("\n", " "), "No equation"),
        (r"\end{document}" + display(r"a_n = 1 \label{x}"), "No equation"),
        (2 * display(r"a_n = 1 \label{x}"), r"both .*paper.tex:2 and .*paper.tex:5"),
        (r"\def\s{\s\s}" + display(r"a_n = \s \label{x}"), r"paper.tex:2: The expansion of \\s does not end"),
        (r"\def\s#1.{#1}" + display(r"a_n = \s 1. \label{x}"), "no simple definition"),
        (r"\ifdraft\def\s{1}\else\def\s{2}\fi" + display(r"a_n = \s \label{x}"), "no simple definition"),
        (display(r"a_n = 2{n+1} \label{x}"), "do not print"),
        (display(r"a_n = {n+1}^2 \label{x}"), "do not print"),
        (display(r"a_n = \write18{ls} \label{x}"), "paper.tex:2: The LaTeX command"),
        (display(r"n + 1 \label{x}"), "not an equation"),
        (display(r"\label{x}"), "no formula"),
    ],
)
def test_what_cannot_be_read_as_it_is_printed(read, source, message):
    with pytest.raises(InputError, match=message):
        read(source)
