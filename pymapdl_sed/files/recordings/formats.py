"""Which format a file has, by its first bytes."""

import re
from collections.abc import Callable
from pathlib import PurePath

from pymapdl_sed.errors import InputError
from pymapdl_sed.files.recordings.arrays import read_npy, read_npz
from pymapdl_sed.files.recordings.channels import Channel
from pymapdl_sed.files.recordings.matlab import read_mat, read_mat_hdf5
from pymapdl_sed.files.recordings.rpc3 import read_rpc3
from pymapdl_sed.files.recordings.tdms import read_tdms

_HEAD_BYTES = 1024
_READERS: dict[bytes, Callable[[bytes, str], list[Channel]]] = {
    rb"\x93NUMPY": read_npy,
    rb"PK\x03\x04.{26}[^\0\x01]{1,255}\.npy": read_npz,
    rb"MATLAB 7\.3 MAT-file|.{124}\0\x02IM": read_mat_hdf5,
    rb"MATLAB 5\.0 MAT-file|.{124}(\0\x01IM|\x01\0MI)": read_mat,
    # Version 4 starts with a variable: its type, rows, columns, whether it is complex, and its name.
    rb"[\0-\x33]\0{3}.{8}[\0\x01]\0{3}[\x02-\x40]\0{3}[A-Za-z]\w*\0": read_mat,
    rb"TDSm.\0": read_tdms,
    rb"FORMAT[\0 ]{26}(BINARY|ASCII)": read_rpc3,
}
_EXPORT = "export the channels as CSV or as a MATLAB file"
_FOREIGN = {
    rb'"?TOB[123]"?,': "a Campbell TOB1, TOB2 or TOB3 file; convert it to TOA5 with CardConvert",
    rb"[\x88-\x9b]\x13..\0\0": f"an HBM catman file; {_EXPORT}",
    rb"(MDF     |UnFinMF )\d\.\d": f"an ASAM MDF file; {_EXPORT}",
    rb".{0,16}MULTI_STREAM_FILE_VER": f"a Dewesoft file; {_EXPORT}",
    rb"\|CF,\d,": f"an imc FAMOS file; {_EXPORT}",
    rb"PAR1\x15": "a Parquet file; export it as CSV, or pass pandas.read_parquet(path) from Python",
    rb"ARROW1\0": "an Arrow or Feather file; export it as CSV, or pass pandas.read_feather(path) from Python",
    rb"(.{512})?\x89HDF\r\n": f"an HDF5 file that MATLAB did not write; {_EXPORT}",
    rb"CDF[\x01\x02\x05]": f"a NetCDF file; {_EXPORT}",
    # The words of the third line tell it from a history that starts with -1 and 58.
    rb" {4}-1 *\r?\n +(58b?|151|164)\b[^\n]*\n[^\n]*[A-Za-z]{2}": f"a Universal File (UFF); {_EXPORT}",
    rb"\x80[\x02-\x05]": "a Python pickle, which is never loaded; save it with numpy.save or as CSV",
    rb"(RIFF|RF64).{4}WAVE": "a WAV file, whose samples have no unit; export the scaled channels as CSV",
    rb"TDSh.\0": "the index of a TDMS file; give the .tdms file that lies beside it",
    rb"\x1f\x8b\x08": "packed with gzip; unpack it",
}
# We know no signature for these. The name only words the error for a file that is not text.
_FOREIGN_SUFFIXES = {
    ".s3t": "an nCode file; export the channels as RPC III or CSV",
    ".dac": "an nCode file; export the channels as RPC III or CSV",
    ".d7d": f"a Dewesoft file; {_EXPORT}",
    ".dxd": f"a Dewesoft file; {_EXPORT}",
    ".sie": f"an HBM SoMat file; {_EXPORT}",
}


def read_channels(data: bytes, source: str) -> list[Channel] | None:
    """None for a file that may be text or a workbook. A format that we know and cannot read is named."""
    head = data[:_HEAD_BYTES]
    for signature, reader in _READERS.items():
        if re.match(signature, head, re.DOTALL):
            return reader(data, source)
    for signature, description in _FOREIGN.items():
        if re.match(signature, head, re.DOTALL):
            raise InputError(f"{source}: cannot be read, as it is {description}")
    return None


def refuse_by_suffix(source: str) -> None:
    if description := _FOREIGN_SUFFIXES.get(PurePath(source).suffix.lower()):
        raise InputError(f"{source}: cannot be read, as it seems to be {description}")
