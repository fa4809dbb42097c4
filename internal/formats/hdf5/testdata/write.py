"""Writes HDF5 files of every kind that the reader takes into a folder, and prints what h5py reads back from them.

With "seeds" after the folder, it writes the small files that fuzzing starts from.
"""

import json
import sys
import zlib
from pathlib import Path

import h5py
import numpy as np

folder = Path(sys.argv[1])
random = np.random.default_rng(1)


def noise(shape: tuple[int, ...], dtype: str = "<i2") -> np.ndarray:
    low = 0 if "u" in dtype else -100
    return (random.integers(low, 100, shape) / (8 if "f" in dtype else 1)).astype(dtype)


def with_settings(file: h5py.File, name: str, data: np.ndarray, settings: h5py.h5p.PropDCID) -> None:
    space = h5py.h5s.create_simple(data.shape)
    h5py.Dataset(h5py.h5d.create(file.id, name.encode(), h5py.h5t.py_create(data.dtype), space, settings))[...] = data


def types(file: h5py.File) -> None:
    for order in "<>":
        for code in "i1 u1 i2 u2 i4 u4 i8 u8 f2 f4 f8".split():
            file[order + code] = noise((7, 3), order + code)
    file["scalar"] = 2000.5
    file["flags"] = noise((9,)) > 0
    file["named type"] = np.dtype("<f4")
    file.create_dataset("of named type", data=noise((5,), "f4"), dtype=file["named type"])
    table = np.zeros(6, [("time", "f8"), ("note", "S3"), ("pair", "i1", 2), ("on", "?"), ("biceps", ">i2")])
    table["time"], table["biceps"] = noise((6,), "f8"), noise((6,))
    file["table"] = table
    file["strings"] = ["Biceps", "", "Épaule"]
    file["fixed strings"] = np.array([b"mV", b"deg"])
    file["soft"] = h5py.SoftLink("/scalar")
    file["elsewhere"] = h5py.ExternalLink("other.h5", "/")
    file.create_group("loop")["back"] = file["/"]
    file.attrs["nothing"] = h5py.Empty("f4")


def layouts(file: h5py.File) -> None:
    data = noise((61, 10))
    for name, options in {
        "chunked": {"chunks": (8, 3)},
        "deflate": {"chunks": (8, 3), "compression": "gzip"},
        "all filters": {"chunks": (7, 1), "compression": "gzip", "shuffle": True, "fletcher32": True},
        "one chunk": {"chunks": data.shape},
        "one packed chunk": {"chunks": data.shape, "compression": "gzip"},
        "room to grow": {"chunks": (8, 3), "maxshape": (90, 20)},
        "grows down": {"chunks": (8, 3), "maxshape": (None, 14), "compression": "gzip"},
        "grows across": {"chunks": (8, 3), "maxshape": (70, None)},
        "grows both ways": {"chunks": (8, 3), "maxshape": (None, None), "compression": "gzip"},
    }.items():
        file.create_dataset(name, data=data, **options)
    file.create_dataset("lzf", data=np.tile(noise((9, 4)) // 50, (30, 1)), compression="lzf", shuffle=True)
    file.create_dataset("too random", data=random.integers(0, 255, 99, "u1"), compression="lzf", fletcher32=True)
    file.create_dataset("cube", data=noise((5, 11, 4), "f4"), chunks=(2, 4, 3), compression="gzip")
    file.create_dataset("half written", (40, 2), "f4", chunks=(8, 2), fillvalue=-1.5)[10:20] = 3
    file.create_dataset("never written", (4, 2), "i2", fillvalue=7)
    file.create_dataset("shrunk", data=data, chunks=(8, 3), maxshape=(None, None)).resize((20, 4))
    compact, early = h5py.h5p.create(h5py.h5p.DATASET_CREATE), h5py.h5p.create(h5py.h5p.DATASET_CREATE)
    compact.set_layout(h5py.h5d.COMPACT)
    with_settings(file, "compact", data, compact)
    early.set_chunk((8, 3))
    early.set_alloc_time(h5py.h5d.ALLOC_TIME_EARLY)
    with_settings(file, "allocated early", data, early)


def many_chunks(file: h5py.File) -> None:
    """Enough for the pages of the arrays, and for trees of three levels."""
    file.create_dataset("fixed", data=noise((2500, 2)), chunks=(1, 1))
    file.create_dataset("fixed with holes", (5000,), "i2", chunks=(1,), compression="gzip")[3000:3100] = 4
    file.create_dataset("extensible", data=noise((9000,)), chunks=(1,), maxshape=(None,))
    if file.libver[0] not in ("earliest", "v108"):
        far = file.create_dataset("extensible with holes", (136_000,), "i1", chunks=(1,), maxshape=(None,))
        far[132_500:132_600], far[135_000:] = 1, noise((1000,))
    file.create_dataset("tree", data=noise((100, 90)), chunks=(1, 1), maxshape=(None, None))


def many_names(file: h5py.File, count: int = 1200) -> None:
    group = file.create_group("group", track_order=True)
    for i in range(count):
        (group if i % 2 else file)[f"member {i} " + "x" * (i % 50)] = [i]
    for i in range(count // 2):
        group.attrs[f"attribute {i}"] = noise((1 + i % 200,), "f8")
    group.attrs["names"] = [f"Muscle {i}" for i in range(count // 5)]
    file.attrs["unit"] = "µV"


def read_back(file: h5py.File) -> dict[str, dict[str, object]]:
    found = {}

    def add(path: str, value: object) -> None:
        value = np.asarray(value)
        if value.dtype.names:
            for name in value.dtype.names:
                if not value.dtype[name].shape and value.dtype[name].kind != "S":
                    add(f"{path}/{name}", value[name])
        elif value.dtype.kind in "OSU":
            found[path] = {"texts": [text.decode() if isinstance(text, bytes) else text for text in value.ravel()]}
        else:
            found[path] = {"shape": value.shape, "sum": zlib.crc32(value.astype("<f8").tobytes())}

    def visit(path: str, item: h5py.HLObject) -> None:
        if isinstance(item, h5py.Dataset):
            add(path, item[()])
        for name, value in item.attrs.items():
            if not isinstance(value, h5py.Empty):
                add(f"{path}/{name}".lstrip("/"), value)

    visit("", file)
    file.visititems(visit)
    return found


def seed(file: h5py.File) -> None:
    options = {"chunks": (16, 1), "compression": "gzip", "shuffle": True}
    file.create_dataset("emg", data=noise((40, 2)), maxshape=(None, 2), **options).attrs["names"] = ["a", "b"]
    file.create_dataset("force", data=noise((40,)), chunks=(16,), compression="lzf", fletcher32=True)
    file.create_dataset("acc", data=noise((40, 1)), chunks=(16, 1), maxshape=(None, None))
    file["table"] = np.zeros(40, [("gyro", "i1"), ("on", "?")])
    for i in range(9):
        file.attrs["fs" + "x" * i] = 1000


if sys.argv[2:] == ["seeds"]:
    for version in ("earliest", "latest"):
        with h5py.File(folder / f"{version}.h5", "w", libver=version) as file:
            seed(file)
    sys.exit()

files = {}
for version, user_block in (("earliest", 0), ("v108", 512), ("latest", 2048)):
    for fill in (types, layouts, many_chunks, many_names):
        path = folder / f"{fill.__name__} {version}.h5"
        with h5py.File(path, "w", libver=(version, "latest"), userblock_size=user_block) as file:
            fill(file)
            if version != "earliest":
                file.attrs["huge"] = noise((9000,), "f8")
        with h5py.File(path) as file:
            files[path.name] = read_back(file)

with h5py.File(folder / "scale-offset.h5", "w") as file:
    file.create_dataset("emg", data=noise((99, 2)), scaleoffset=0)
with h5py.File(folder / "external.h5", "w") as file:
    file.create_dataset("emg", (99, 2), "i2", external=[("samples.bin", 0, 396)])
with h5py.File(folder / "virtual.h5", "w") as file:
    layout = h5py.VirtualLayout((99, 2), "i2")
    layout[:] = h5py.VirtualSource("other.h5", "emg", (99, 2))
    file.create_virtual_dataset("emg", layout)
with h5py.File(folder / "complex.h5", "w") as file:
    file["emg"] = np.zeros(99, complex)
with h5py.File(folder / "vast.h5", "w") as file:
    file.create_dataset("emg", (10**10, 8), "f8", chunks=(1000, 8))
with h5py.File(folder / "countless chunks.h5", "w") as file:
    file.create_dataset("emg", (2_000_000,), "i1", chunks=(1,))
print(json.dumps(files))
