package unpack

// List tells Found of the files of paths, and opens none.
func (w *Walker) List(paths []string) error {
	for _, path := range paths {
		if _, err := w.list(path); err != nil {
			return err
		}
	}
	return nil
}
