"""A matrix as NumPy, pandas, SciPy and SymPy write it. Each function yields (writer, text)."""

import csv
import io
import itertools
import json

import numpy as np
import pandas as pd
import scipy.io
import scipy.sparse
import sympy


def saved(write, *arguments, **options):
    file = io.BytesIO()
    write(file, *arguments, **options)
    return file.getvalue().decode()


def numpy_texts(rows):
    arrays = {"int": np.array(rows), "object": np.array(rows, dtype=object)}
    if np.array(rows, dtype=float).tolist() == rows:
        arrays["float"] = np.array(rows, dtype=float)
    if len(rows) == 1:
        arrays |= {f"vector-{kind}": array[0] for kind, array in arrays.items()}
    for kind, array in arrays.items():
        yield f"{kind}-str", str(array)
        yield f"{kind}-repr", repr(array)
        yield f"{kind}-commas", np.array2string(array, separator=", ")
        yield f"{kind}-list", json.dumps(array.tolist())
        yield f"{kind}-savetxt", saved(np.savetxt, array)
        yield f"{kind}-csv", saved(np.savetxt, array, "%d", ",", header="weights")
    yield "matrix", repr(np.matrix(rows))


def pandas_texts(rows):
    plain = pd.DataFrame(rows)
    named = plain.add_prefix("x")
    frames = {
        "bare": plain,
        "named": named,
        "words": plain.add_prefix("gene"),
        "labelled": named.rename(index="q{}".format),
        "from-1": plain.rename(index=lambda i: i + 1, columns=lambda j: j + 1),
        "axis": named.rename_axis("row"),
        "reset": plain.reset_index(),
        "reread": pd.read_csv(io.StringIO(named.to_csv())),
    }
    if len(rows) == 1:
        frames["series"] = pd.Series(rows[0])
    for kind, frame in frames.items():
        yield f"{kind}-print", str(frame)
        yield f"{kind}-json", frame.to_json()
        yield f"{kind}-markdown", frame.to_markdown()
        for index, header in itertools.product([True, False], repeat=2):
            name, shown = f"{kind}-{index}-{header}", {"index": index, "header": header}
            yield f"{name}-string", frame.to_string(**shown)
            yield f"{name}-quoted", frame.to_csv(quoting=csv.QUOTE_ALL, **shown)
            for separator in ",;\t ":
                text = frame.to_csv(sep=separator, **shown)
                yield f"{name}-csv-{ord(separator)}", text
            if kind in ("bare", "named"):
                yield f"{name}-latex", frame.to_latex(**shown)


def scipy_texts(rows):
    array = np.array(rows)
    sparse = scipy.sparse.coo_array(array)
    yield "array", saved(scipy.io.mmwrite, array, comment="from */*.csv\nand */")
    yield "coordinate", saved(scipy.io.mmwrite, sparse)
    yield "print", str(sparse)
    if array.astype(float).tolist() == rows:
        yield "real", saved(scipy.io.mmwrite, sparse.astype(float))


def sympy_texts(rows):
    matrix = sympy.Matrix(rows)
    yield "ascii", sympy.pretty(matrix, use_unicode=False, num_columns=80)
    yield "unicode", sympy.pretty(matrix, use_unicode=True, num_columns=80)
    yield "sparse", str(sympy.SparseMatrix(rows))
    yield "table", matrix.table(sympy.StrPrinter())
    for write in [str, repr, sympy.srepr, sympy.latex]:
        yield write.__name__, write(matrix)
    # For Julia, a column becomes a flat list, which has no shape.
    for language in ["octave", "maple", "mathematica"] + ["julia"] * (matrix.cols > 1):
        yield language, getattr(sympy, f"{language}_code")(matrix)


def texts(rows):
    for library in [numpy_texts, pandas_texts, scipy_texts, sympy_texts]:
        for name, text in library(rows):
            yield library.__name__.replace("_texts", "-") + name, text
