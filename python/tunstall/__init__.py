"""Fast lossless compression with Tunstall codes.

`compress` and `decompress` take any buffer, `compress_array` and `decompress_array` take NumPy arrays, `open` is like
`gzip.open`, and `save_file`, `load_file` and `safe_open` are for models. All use the format of the `tunstall` command.
`Code` is one Tunstall code, to study or to encode short messages with. `Readings` reads a sensor's packets.
"""

from ._arrays import compress_array, decompress_array
from ._buffers import compress, decompress
from ._files import open
from ._native import VERSION as __version__
from ._native import Code, Error
from ._readings import Readings
from ._save import save_file
from ._tensors import TensorSlice, load_file, safe_open

__all__ = [
    "Code",
    "Error",
    "Readings",
    "TensorSlice",
    "__version__",
    "compress",
    "compress_array",
    "decompress",
    "decompress_array",
    "load_file",
    "open",
    "safe_open",
    "save_file",
]
