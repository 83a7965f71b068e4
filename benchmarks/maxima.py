"""A case put to Maxima: `solve_rec` for a recurrence, then `simplify_sum` on any sum.

No text of the case reaches Maxima. The program is printed from the parsed problem, with symbols renamed
and functions taken from a table, and the reply is read by symlink's parser.
"""

import re
import subprocess

from measuring import NoAnswer
from posing import Answer, question_of
from sympy import Function, Sum, Symbol, harmonic
from sympy.core.function import AppliedUndef
from sympy.printing.str import StrPrinter

from symlink import InputError
from symlink.syntax.files.saved_expressions import read_expression

SECONDS_TO_TIME = 0.2
_ALIKE = "binomial factorial gamma exp log sin cos tan sinh cosh tanh asin acos atan floor ceiling zeta"
_FUNCTIONS = {name: name for name in _ALIKE.split()} | {
    "Abs": "abs",
    "Mod": "mod",
    "RisingFactorial": "pochhammer",
    "fibonacci": "fib",
    "harmonic": "harmonic_number",
}
_CONSTANTS = {"pi": "%pi", "E": "%e", "I": "%i", "oo": "inf", "-oo": "minf", "EulerGamma": "%gamma"}
_SYMPY_NAMES = {theirs: ours for ours, theirs in (_FUNCTIONS | _CONSTANTS).items()} | {
    "%phi": "GoldenRatio",
    "gamma_incomplete": "uppergamma",
    "gamma_incomplete_lower": "lowergamma",
    "hypergeometric": "hyper",
    "psi": "polygamma",
    "li": "polylog",
    "bessel_i": "besseli",
    "bessel_j": "besselj",
}

# A question such as "Is x positive?" would wait for ever, so it is made an error.
_OPENING = """\
load(solve_rec)$ load(simplify_sum)$ display2d: false$ linel: 1000000$
:lisp (defun retrieve (&rest question) (declare (ignore question)) (merror "ASKS"))
solved(equation) := if equation = false then false else rhs(equation)$
{facts}
"""
_ANSWER = """\
block([found: {call}], if found # false then print("ANSWER", string(simplify_sum(found))))$
"""
# The first run loads what the case needs. The clock ticks in hundredths, so the others are timed together.
_TIMING = """\
once() := block([found: {call}], if found # false then simplify_sum(found))$
once()$
block([start: elapsed_run_time(), runs: 0],
  while runs = 0 or elapsed_run_time() - start < {seconds} do (once(), runs: runs + 1),
  print("SECONDS", (elapsed_run_time() - start) / runs))$
"""


class _Printer(StrPrinter):
    def __init__(self, names):
        super().__init__()
        self.names = names

    def _print(self, part, **options):
        if getattr(part, "is_Atom", False) and not part.is_Rational:
            return self.names[part] if part.is_Symbol else _CONSTANTS[str(part)]
        return super()._print(part, **options)

    def _print_Function(self, call):
        arguments = self.stringify(call.args, ", ")
        if isinstance(call, AppliedUndef):
            return f"u[{arguments}]"
        return f"{_FUNCTIONS[type(call).__name__]}({arguments})"

    def _print_Sum(self, total):
        text = self._print(total.function)
        for limits in total.limits:
            text = f"sum({text}, {self.stringify(limits, ', ')})"
        return text


def program(question, names, task=_ANSWER):
    write = _Printer(names).doprint
    facts = [f"declare({write(symbol)}, integer)$" for symbol in question.facts.integers if symbol in names]
    facts += [f"assume({write(fact)})$" for fact in question.facts.relations if fact.rel_op[0] in "<>"]
    call = write(question.subject)
    if not isinstance(question.subject, Sum):
        recurrence, *conditions = (f"{write(left)} = {write(right)}" for left, right in question.equations)
        call = f"solved(solve_rec({', '.join([recurrence, call, *conditions])}))"
    return (_OPENING + task).format(facts=" ".join(facts), call=call, seconds=SECONDS_TO_TIME)


def read_reply(text):
    """Maxima's one-line syntax as an expression, such as `psi[0](x)+'sum(%e^%j,%j,0,n)`."""
    if "%k[" in text:
        raise NoAnswer("left a constant open")
    text = re.sub(r"%f\[\d+,\d+\]", "hyper", text)
    text = re.sub(r"\b(psi|li)\[([^\]]*)\]\(", r"\1(\2,", text)
    text = re.sub(r"\[([^\[\]]*)\]", lambda items: f"({items[1]},)" if items[1] else "()", text)
    text = re.sub(r"%?\w+", lambda name: _SYMPY_NAMES.get(name[0], name[0].lstrip("%")), text)
    try:
        found = read_expression(text.replace("'", "").replace("gen_harmonic_number(", "Function('H')("))
    except InputError:
        raise NoAnswer("its reply could not be read") from None
    return found.replace(Function("H"), lambda order, top: harmonic(top, order))


def run_maxima(case, task):
    """What Maxima printed, and the names that the symbols of the case had there."""
    question = question_of(case)
    names = {symbol: f"v{number:02}" for number, symbol in enumerate(question.symbols)}
    reply = subprocess.run(
        ["maxima", "--very-quiet"], input=program(question, names, task), capture_output=True, text=True
    ).stdout
    return reply, names


def maxima_seconds(case):
    """The CPU time of one run, without the start-up, whether or not it ends in an answer."""
    if seconds := re.search(r"^SECONDS (\S+)", run_maxima(case, _TIMING)[0], re.MULTILINE):
        return float(seconds[1])
    raise NoAnswer("ended in an error")


def ask_maxima(case):
    reply, names = run_maxima(case, _ANSWER)
    answer = re.search(r"^ANSWER (.*)", reply, re.MULTILINE)
    if "ASKS" in reply and (not answer or "'sum(" in answer[1]):
        raise NoAnswer("asked about a fact that the case does not give")
    if not answer:
        raise NoAnswer("gave up")
    return Answer(read_reply(answer[1]).xreplace({Symbol(name): symbol for symbol, name in names.items()}))
