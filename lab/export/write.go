package export

import (
	"archive/zip"
	"cmp"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"sinew/emg"
	"sinew/formats"
)

// Save writes the files into a folder and returns their paths. For one session, a path with the format's extension
// names its main file instead, and any others go beside that. If it fails or is cancelled, it leaves nothing.
func (p *Plan) Save(path string, overwrite bool) (files []string, err error) {
	folder, extension := path, filepath.Ext(path)
	if info, err := os.Stat(path); extension != "" && strings.EqualFold(extension, p.format.extension) && (err != nil || !info.IsDir()) {
		if len(p.sources) > 1 {
			return nil, emg.Invalidf("%d sessions do not fit in one file; give a folder in place of %s", len(p.sources), path)
		} else if err := p.lay(strings.TrimSuffix(filepath.Base(path), extension)); err != nil {
			return nil, err
		}
		folder, p.outputs[0].Name = filepath.Dir(path), filepath.Base(path)
	}
	var wanted []formats.Output
	for _, output := range p.outputs {
		output.Name = filepath.Join(folder, filepath.FromSlash(output.Name))
		info, err := os.Lstat(output.Name)
		if err == nil && !output.Shared && (!overwrite || !info.Mode().IsRegular()) {
			return nil, emg.Conflictf("%s is already there; choose another place, or replace it with --overwrite", output.Name)
		}
		if err != nil || !output.Shared {
			wanted = append(wanted, output)
		}
		if !output.Aside {
			files = append(files, output.Name)
		}
	}
	var s staging
	if err := s.write(wanted); err != nil {
		s.undo()
		return nil, cmp.Or(p.sources[0].ctx.Err(), err)
	}
	return files, nil
}

// staging writes files under other names, and gives them their own only once all are whole.
type staging struct{ made []string }

func (s *staging) write(outputs []formats.Output) error {
	var drafts []string
	for _, output := range outputs {
		if err := s.makeFolder(filepath.Dir(output.Name)); err != nil {
			return err
		}
		file, err := os.CreateTemp(filepath.Dir(output.Name), ".sinew-export-")
		if err != nil {
			return err
		}
		s.made, drafts = append(s.made, file.Name()), append(drafts, file.Name())
		err = output.Write(file)
		if closeErr := file.Close(); !errors.Is(closeErr, os.ErrClosed) {
			err = cmp.Or(err, closeErr)
		}
		if err != nil {
			return err
		}
	}
	for i, draft := range drafts {
		if err := os.Rename(draft, outputs[i].Name); err != nil {
			return err
		}
	}
	return nil
}

func (s *staging) makeFolder(folder string) error {
	if info, err := os.Stat(folder); err == nil && !info.IsDir() {
		return emg.Invalidf("%s is a file, and a folder is needed", folder)
	} else if err == nil || folder == filepath.Dir(folder) {
		return err
	}
	if err := s.makeFolder(filepath.Dir(folder)); err != nil {
		return err
	}
	s.made = append(s.made, folder)
	return os.Mkdir(folder, 0o750)
}

func (s *staging) undo() {
	for _, path := range slices.Backward(s.made) {
		_ = os.Remove(path) // the failure that led here is the one to tell
	}
}

// Send writes the file that Name names. It calls begin once nothing but the sending can fail.
func (p *Plan) Send(begin func() io.Writer) error {
	folder, err := os.MkdirTemp("", "sinew-export-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	files, err := p.Save(folder, false)
	if err != nil {
		return err
	} else if len(files) == 1 {
		return sendFile(begin(), files[0])
	}
	archive := zip.NewWriter(begin())
	for _, output := range p.outputs {
		// Samples hardly pack, and the zip only crosses from one program to another.
		entry, err := archive.CreateHeader(&zip.FileHeader{Name: output.Name, Modified: time.Now()})
		if err == nil {
			err = sendFile(entry, filepath.Join(folder, filepath.FromSlash(output.Name)))
		}
		if err != nil {
			return err
		}
	}
	return archive.Close()
}

func sendFile(to io.Writer, path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	_, err = io.Copy(to, file)
	return err
}
