package ingest

import (
	"archive/zip"
	"errors"
	"path"
	"slices"
	"strings"

	"sinew/emg"
	"sinew/formats"
	"sinew/internal/formats/numpy"
)

// maxZips is a limit because each stays open.
const maxZips = 2000

// unzipOnly puts its contents in the place of the only file, if that is a zip.
func (in *Input) unzipOnly(location string) error {
	archive := in.files[0]
	if archive.Size > MaxBytes {
		return emg.Invalidf("a file may have at most %d GB", MaxBytes>>30)
	}
	entries, isZip, err := in.unzip(archive, location)
	if isZip {
		in.files, in.root = entries, path.Join(in.root, archive.Name)
	}
	return err
}

// unzipAmong makes a folder of each zip among the files, as many data sets have one for each subject or visit.
func (in *Input) unzipAmong(locations []string) error {
	sizes := map[string]int64{}
	for _, file := range in.files {
		sizes[file.Name] = file.Size
	}
	var files []formats.File
	for i, file := range in.files {
		if !strings.EqualFold(path.Ext(file.Name), ".zip") || isClutter(file.Name) {
			files = append(files, file)
			continue
		}
		if len(in.zips) == maxZips {
			return emg.Invalidf("one import takes at most %d zips", maxZips)
		}
		entries, isZip, err := in.unzip(file, locations[i])
		if !isZip && err == nil {
			err = emg.Invalidf("it is not a zip")
		}
		if err != nil {
			in.damaged = append(in.damaged, Failure{file.Name, err.Error()})
		}
		if err != nil || isUnzipped(file.Name, entries, sizes) {
			files = append(files, file)
			continue
		}
		for _, entry := range entries {
			entry.Name = file.Name + "/" + entry.Name
			files = append(files, entry)
		}
		if len(files) > MaxDataSetFiles {
			return errTooManyFiles
		}
	}
	in.files = files
	return nil
}

// isUnzipped reports whether a zip's files also lie beside it, or in a folder of its name.
func isUnzipped(name string, entries []formats.File, sizes map[string]int64) bool {
	folders := []string{path.Dir(name), strings.TrimSuffix(name, path.Ext(name))}
	return slices.ContainsFunc(folders, func(folder string) bool {
		return !slices.ContainsFunc(entries, func(entry formats.File) bool {
			return !isClutter(entry.Name) && sizes[path.Join(folder, entry.Name)] != entry.Size
		})
	})
}

func (in *Input) unzip(archive formats.File, location string) (entries []formats.File, isZip bool, err error) {
	head, err := readHead(archive)
	if err != nil || !strings.HasPrefix(string(head), "PK\x03\x04") {
		return nil, false, err
	}
	reader, err := zip.OpenReader(location)
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, false, emg.Invalidf("%s is a damaged zip: %w", archive.Name, err)
	}
	in.zips = append(in.zips, reader)
	var total float64
	for _, entry := range reader.File {
		if !entry.FileInfo().IsDir() {
			// The zip reader fails an entry that outgrows its stated size, so the limits hold.
			total += float64(entry.UncompressedSize64)
			name, size := strings.ReplaceAll(entry.Name, `\`, "/"), int64(min(entry.UncompressedSize64, MaxBytes+1))
			entries = append(entries, formats.File{Name: name, Size: size, Open: entry.Open})
		}
	}
	if err := formats.CheckExpansion(archive.Size, total); err != nil {
		return nil, false, emg.Invalidf("%s %w", archive.Name, err)
	}
	isWorkbook := slices.ContainsFunc(entries, func(f formats.File) bool { return f.Name == "[Content_Types].xml" })
	// Only its name tells NumPy's file of several arrays from a zip of several recordings.
	isNPZ := numpy.NPZ("").Detect(head) && !strings.EqualFold(path.Ext(archive.Name), ".zip")
	return entries, !isWorkbook && !isNPZ, nil
}
