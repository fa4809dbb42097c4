package mat

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"sinew/internal/formats/arrays"
	"sinew/internal/formats/hdf5"
)

// version73 lists the variables of an HDF5 file that MATLAB wrote. A struct is a group, a cell array is a data set of
// references, and an array of structs is a group with such a data set for each field.
type version73 struct {
	source *hdf5.File
	file   *arrays.File
}

func listVersion73(source *io.SectionReader, file *arrays.File) error {
	opened, err := hdf5.Open(source, &file.Scratch)
	if err != nil {
		return err
	}
	return version73{opened, file}.add(opened.Root, nil, false)
}

func (v version73) add(address hdf5.Address, place arrays.Place, isField bool) error {
	if err := v.file.Visit(place); err != nil {
		return err
	}
	object, err := v.source.Object(address)
	if err != nil {
		return err
	}
	described := map[string]string{}
	for _, attribute := range object.Attributes {
		described[attribute.Name] = strings.Join(attribute.Texts(), "")
	}
	has := func(attribute string) bool {
		_, found := described[attribute]
		return found
	}
	class := described["MATLAB_class"]
	switch {
	case has("MATLAB_empty") && class == "char":
		v.file.Add(arrays.Array{Place: place, Text: []string{""}})
	case has("MATLAB_empty"):
	case has("MATLAB_sparse"):
		v.file.Add(arrays.Array{Place: place, Unread: unreadSparse})
	case has("MATLAB_object_decode"):
		v.file.Add(arrays.Array{Place: place, Unread: unreadObject})
	case object.Data == nil:
		return v.addFields(object.Links, place)
	case object.Data.HoldsReferences():
		return v.addElements(object.Data, place, isField && class == "")
	default:
		return v.addMatrix(object.Data, place, class == "char")
	}
	return nil
}

func (v version73) addFields(links []hdf5.Link, place arrays.Place) error {
	for _, link := range links {
		if strings.HasPrefix(link.Name, "#") {
			continue // where the contents of cells and objects are kept
		}
		if err := v.add(link.Address, place.In(link.Name), place != nil); err != nil {
			return err
		}
	}
	return nil
}

// addElements lists the cells of a cell array, or one field of each struct in an array.
func (v version73) addElements(data *hdf5.Data, place arrays.Place, ofStructs bool) error {
	if v.file.PassOver(place, data.Count()) {
		return nil
	}
	addresses, err := data.References()
	if err != nil {
		return err
	}
	list := place
	if ofStructs {
		list = place[:len(place)-1]
	}
	v.file.AddGrid(list, data.Shape())
	for i, address := range addresses {
		inner := place.In(fmt.Sprintf("{%d}", i+1))
		if ofStructs {
			inner = elementOf(slices.Clone(list), int64(i), int64(len(addresses))).In(place[len(list)])
		}
		if err := v.add(address, inner, false); err != nil {
			return err
		}
	}
	return nil
}

func (v version73) addMatrix(data *hdf5.Data, place arrays.Place, isText bool) (err error) {
	for _, a := range data.Arrays(place) {
		a.Reversed = true
		if isText && a.Values != nil {
			if a, err = asText(a); err != nil {
				return err
			}
		}
		v.file.Add(a)
	}
	return nil
}
