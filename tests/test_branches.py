"""Every assertion that a test may pass by is counted, and too low a count fails."""

import ast
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.branches import reached, reaches

TESTS = Path(__file__).parent
# This walks nested values, and asserts on every kind, so no value passes unchecked.
EXEMPT_FUNCTIONS = {("test_saved.py", "assert_same")}
FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef)
LOOPS = (ast.For, ast.While)


def own_nodes(node):
    """The node and all below it, but for the insides of functions, which run at another time."""
    yield node
    for child in [] if isinstance(node, FUNCTIONS) else ast.iter_child_nodes(node):
        yield from own_nodes(child)


def name_called(node):
    return ast.unparse(node.func).rpartition(".")[2] if isinstance(node, ast.Call) else ""


def is_assertion(statement):
    """An `assert`, a call of `assert_...` or of Playwright's `expect`, or `with pytest.raises`."""
    if isinstance(statement, ast.With):
        return any(name_called(item.context_expr) in ("raises", "warns") for item in statement.items)
    if isinstance(statement, ast.Expr):
        return any(name_called(node).startswith(("assert_", "expect")) for node in ast.walk(statement))
    return isinstance(statement, ast.Assert)


def may_leave(statement):
    """Whether the statements after this one may be passed by."""
    nodes = list(own_nodes(statement))
    in_loops = {inner for node in nodes if isinstance(node, LOOPS) for inner in own_nodes(node)}
    jumps = [node for node in nodes if isinstance(node, ast.Continue | ast.Break) and node not in in_loops]
    return bool(jumps) or any(isinstance(node, ast.Return) for node in nodes)


def blocks_of(statement):
    """Each block of statements within this one, and whether it runs only on a condition."""
    for field in ("body", "orelse", "finalbody"):
        yield getattr(statement, field, []), isinstance(statement, ast.If) or field == "orelse"
    for clause in (*getattr(statement, "handlers", ()), *getattr(statement, "cases", ())):
        yield clause.body, True


def uncounted_lines(block, file_name="", *, uncounted=False):
    """The lines of the assertions that run on a condition, with no call of `reached` since it."""
    for statement in block:
        if isinstance(statement, FUNCTIONS):
            if (file_name, statement.name) not in EXEMPT_FUNCTIONS:
                yield from uncounted_lines(statement.body, file_name)
            continue
        if isinstance(statement, ast.Expr) and name_called(statement.value) == "reached":
            uncounted = False
        if uncounted and is_assertion(statement):
            yield statement.lineno
        for inner, conditional in blocks_of(statement):
            yield from uncounted_lines(inner, file_name, uncounted=uncounted or conditional)
        uncounted = uncounted or may_leave(statement)


def test_every_conditional_assertion_is_counted():
    found = [
        f"{path.relative_to(TESTS)}:{line}"
        for path in sorted(TESTS.rglob("*.py"))
        for line in uncounted_lines(ast.parse(path.read_text("utf-8")).body, path.name)
    ]
    assert found == [], "Count these as tests/branches.py shows, or assert without a condition."


@pytest.mark.parametrize(
    ("source", "lines"),
    [
        ("assert a", []),
        ("if a:\n assert b", [2]),
        ("if a:\n reached('a')\n assert b\nelse:\n assert c", [5]),
        ("if a:\n reached('a')\n if b:\n  assert c", [4]),
        ("if a:\n np.testing.assert_allclose(b, c)", [2]),
        ("if a:\n with pytest.raises(E):\n  b()", [2]),
        ("if a:\n return\nassert b", [3]),
        ("if a:\n return\nreached('b')\nassert b", []),
        ("try:\n a()\nexcept E:\n return\nassert b", [5]),
        ("try:\n a()\nexcept E:\n assert b", [4]),
        ("for a in b:\n if a:\n  continue\n assert c\nassert d", [4]),
        ("def a():\n return\nassert b", []),
    ],
)
def test_the_scan_finds_what_may_be_passed_by(source, lines):
    assert list(uncounted_lines(ast.parse(source).body)) == lines


def test_a_branch_is_counted_over_all_examples():
    @given(st.integers(0, 9))
    def over_the_digits(digit):
        if digit % 2:
            reached("odd")

    reaches(odd=5)(over_the_digits)()
    with pytest.raises(pytest.fail.Exception, match="'odd' ran 5 times, and must run at least 6"):
        reaches(odd=6)(over_the_digits)()
    with pytest.raises(pytest.fail.Exception, match="'never' ran 0 times"):
        reaches(odd=1, never=1)(over_the_digits)()


def test_a_branch_must_be_named_by_its_test():
    with pytest.raises(LookupError, match="@reaches"):
        reached("odd")
    with pytest.raises(LookupError, match="@reaches"):
        reaches(even=1)(lambda: reached("odd"))()
