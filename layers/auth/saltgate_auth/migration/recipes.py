"""Home-made hashes, written like `md5(salt+password)` or `hmac-sha1(salt,password)`.

An inner hash gives lower-case hex digits, as PHP's and MySQL's do. Python's parser reads the
text, and nothing in it is ever run.
"""

import ast
import functools
import hashlib
import hmac
import re
import warnings

DIGESTS = ("md5", "sha1", "sha224", "sha256", "sha384", "sha512")
HMAC_TIME = "hmac_sha1(salt, password)"

_LONGEST = 300
_QUOTED = re.compile(r"""('(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")""")
_GRAMMAR = (
    "A recipe joins password, salt and 'text' with +, inside "
    f"{', '.join(DIGESTS)} or their hmac-…(key,message)."
)


def normalize(typed: str) -> str:
    """The one spelling of a recipe for a whole hash. Raises ValueError, saying what is wrong."""
    if len(typed) > _LONGEST:
        raise ValueError(f"A recipe has at most {_LONGEST} characters.")
    parts = _QUOTED.split(typed.strip())
    # As copied from PHP, too: md5($salt . $password).
    parts[::2] = [
        re.sub(r"sha_(?=\d)", "sha", part.lower().translate(str.maketrans("-.", "_+", "$")))
        for part in parts[::2]
    ]
    text = "".join(parts)
    return ast.unparse(_whole_hash(f"{text}(password)" if text in DIGESTS else text))


@functools.lru_cache(maxsize=64)
def is_hash(recipe: str) -> bool:
    """Whether a stored recipe, as it is spelled, makes a hash of the password."""
    try:
        return len(recipe) <= 2 * _LONGEST and bool(_whole_hash(recipe))
    except ValueError:
        return False


def _whole_hash(text: str) -> ast.expr:
    tree = _parse(text)
    # Without a hash around the whole, the stored value could itself be typed as the password.
    if not isinstance(tree, ast.Call):
        raise ValueError(f"A recipe is one hash, like md5(salt+password). {_GRAMMAR}")
    if _evaluate(tree, b"one", b"") == _evaluate(tree, b"another", b""):
        raise ValueError("The recipe must use password.")
    return tree


def uses_salt(recipe: str) -> bool:
    return evaluate(recipe, b"", b"one") != evaluate(recipe, b"", b"another")


def evaluate(recipe: str, password: bytes, salt: bytes) -> bytes:
    return _evaluate(_parse(recipe), password, salt)


def _parse(text: str) -> ast.expr:
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(text, mode="eval").body
    except (SyntaxError, ValueError, MemoryError, RecursionError):
        raise ValueError(f"The recipe cannot be read: check its brackets. {_GRAMMAR}") from None


def _evaluate(node: ast.expr, password: bytes, salt: bytes) -> bytes:
    def value(part: ast.expr) -> bytes:
        return _evaluate(part, password, salt)

    match node:
        case ast.Name("password"):
            return password
        case ast.Name("salt"):
            return salt
        case ast.Constant(str(text)):
            return text.encode()
        case ast.BinOp(left, ast.Add(), right):
            return value(left) + value(right)
        case ast.Call(ast.Name(name), [message], []) if name in DIGESTS:
            return hashlib.new(name, value(message)).hexdigest().encode()
        case ast.Call(ast.Name(name), [key, message], []) if (
            name.startswith("hmac_") and name[5:] in DIGESTS
        ):
            return hmac.digest(value(key), value(message), name[5:]).hex().encode()
    raise ValueError(f"The recipe has a part that is not known. {_GRAMMAR}")
