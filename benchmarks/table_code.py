"""The size of `formats/tables`: its lines, and its thresholds.

    python benchmarks/table_code.py [FOLDER]

A threshold is a number other than 0, 1 and 2 that stands in a comparison or bounds a slice, or a
constant that holds one number. The first kind is bare, and the second is named. A named one may be
used in several comparisons, so those uses are counted too.
"""

import ast
import sys
from pathlib import Path

TABLES = Path(__file__).parents[1] / "src/seqalloc/formats/tables"


def numbers_in(node: ast.AST) -> set[ast.AST]:
    return {
        each
        for each in ast.walk(node)
        if isinstance(each, ast.Constant) and type(each.value) in (int, float)
        if each.value not in (0, 1, 2)
    }


def bare_thresholds(tree: ast.Module) -> int:
    tests = [node for node in ast.walk(tree) if isinstance(node, ast.Compare | ast.Slice)]
    return len(set().union(*map(numbers_in, tests)))


def named_thresholds(tree: ast.Module) -> list[str]:
    numeric = (ast.Constant, ast.BinOp, ast.UnaryOp)
    return [
        ast.unparse(node.targets[0])
        for node in tree.body
        if isinstance(node, ast.Assign) and isinstance(node.value, numeric)
        if numbers_in(node.value)
    ]


def uses(tree: ast.Module, names: set[str]) -> int:
    tests = [node for node in ast.walk(tree) if isinstance(node, ast.Compare | ast.Slice)]
    parts = {part for test in tests for part in ast.walk(test)}
    return len([part for part in parts if isinstance(part, ast.Name) and part.id in names])


def main(folder: Path) -> None:
    texts = [path.read_text(encoding="utf-8") for path in folder.rglob("*.py")]
    trees = [ast.parse(text) for text in texts]
    print(f"lines: {sum(text.count(chr(10)) for text in texts):,}")
    print(f"bare thresholds: {sum(map(bare_thresholds, trees))}")
    names = [name for tree in trees for name in named_thresholds(tree)]
    print(f"named thresholds: {len(names)}")
    print(f"uses of those: {sum(uses(tree, set(names)) for tree in trees)}")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else TABLES)
