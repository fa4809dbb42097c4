// Package hdf5 reads the groups, attributes, numbers and text of HDF5 files, as h5py and MATLAB write them.
// It follows version 3 of the HDF Group's file format specification. The checksums of metadata are not verified.
package hdf5

import (
	"io"

	"sinew/emg"
	"sinew/formats"
	"sinew/internal/formats/arrays"
)

const signature = "\x89HDF\r\n\x1a\n"

// Format reads the named data set, or else the likeliest.
func Format(array string) formats.Format {
	return arrays.Format("hdf5", array, func(head []byte) bool { return superblockAt(head) >= 0 }, list)
}

// superblockAt finds the signature, which may follow a block of the user's own. It returns -1 if there is none.
func superblockAt(head []byte) int {
	for at := 0; at+len(signature) <= len(head); at = max(512, 2*at) {
		if string(head[at:at+len(signature)]) == signature {
			return at
		}
	}
	return -1
}

// Address is where something lies in a file.
type Address int64

const undefined Address = -1

// File is an open HDF5 file.
type File struct {
	Root Address

	source                    *io.SectionReader // from the superblock on
	addressBytes, lengthBytes int
	scratch                   *arrays.Scratch
	unpacker                  unpacker
	budget                    int64 // bytes of metadata that may still be read; it ends structures that loop
	chunks                    int   // that have been indexed
	globalHeaps               map[Address]map[int][]byte
}

// Open reads the superblock. Compressed chunks are unpacked into the scratch space as they are needed.
func Open(source *io.SectionReader, scratch *arrays.Scratch) (*File, error) {
	head, err := formats.ReadAt(source, 0, min(source.Size(), formats.HeadBytes))
	if err != nil {
		return nil, err
	}
	at := int64(superblockAt(head))
	if at < 0 {
		return nil, emg.Invalidf("it is damaged: it has no HDF5 signature")
	}
	f := &File{
		source: io.NewSectionReader(source, at, source.Size()-at), scratch: scratch,
		budget: min(maxMetadataBytes, 16<<20+32*source.Size()), globalHeaps: map[Address]map[int][]byte{},
	}
	c := f.over(head[int(at)+len(signature):])
	version := c.uint(1)
	if version > 3 {
		return nil, unsupported("a superblock of version %d", version)
	} else if version < 2 {
		c.skip(4)
	}
	f.addressBytes, f.lengthBytes = c.int(1), c.int(1)
	if min(f.addressBytes, f.lengthBytes) < 2 || max(f.addressBytes, f.lengthBytes) > 8 {
		return nil, damaged("superblock")
	}
	c.skip([]int{9, 13, 1, 1}[version])
	base, _, end := c.address(), c.address(), c.address()
	if version < 2 {
		c.skip(2 * f.addressBytes) // the driver's information, and the root's name
	}
	f.Root = c.address()
	if int64(end-base) > f.source.Size() {
		return nil, emg.Invalidf("it is cut short: its header promises %d bytes, and it has %d", end, source.Size())
	}
	return f, c.check("superblock")
}

func damaged(part string) error {
	return emg.Invalidf("it is damaged: its HDF5 %s cannot be read", part)
}

func unsupported(format string, args ...any) error {
	return emg.Invalidf("it uses "+format+", which Sinew does not read; rewrite it with h5repack or h5py", args...)
}

func list(source *io.SectionReader, file *arrays.File) error {
	f, err := Open(source, &file.Scratch)
	if err != nil {
		return err
	}
	return f.walk(f.Root, nil, map[Address]bool{}, func(place arrays.Place, held []arrays.Array) error {
		for _, a := range held {
			if err := file.Visit(a.Place); err != nil {
				return err
			}
			file.Add(a)
		}
		return file.Visit(place)
	})
}

// visitor is shown an object's data and attributes.
type visitor func(place arrays.Place, held []arrays.Array) error

// walk visits an object and all below it. One that several links lead to is visited once.
func (f *File) walk(address Address, place arrays.Place, seen map[Address]bool, visit visitor) error {
	if seen[address] {
		return nil
	}
	seen[address] = true
	object, err := f.Object(address)
	if err != nil {
		return err
	}
	var held []arrays.Array
	if object.Data != nil {
		held = object.Data.Arrays(place)
	}
	for _, attribute := range object.Attributes {
		for _, a := range attribute.Arrays(place.In(attribute.Name)) {
			a.Attribute = true
			held = append(held, a)
		}
	}
	if err := visit(place, held); err != nil {
		return err
	}
	for _, link := range object.Links {
		if err := f.walk(link.Address, place.In(link.Name), seen, visit); err != nil {
			return err
		}
	}
	return nil
}
