// Package page is what the command's pages share. None needs a script or another file.
package page

import (
	_ "embed"
	"html/template"
	"io"
	"strconv"
)

//go:embed style.css
var style string

// Write fills in a template, which may call its own functions, and style and short.
func Write[Data any](to io.Writer, text string, own template.FuncMap, data Data) error {
	parsed, err := template.New("page").Funcs(own).Funcs(template.FuncMap{
		"style": func() template.CSS { return template.CSS(style) },
		"short": func(x float64) string { return strconv.FormatFloat(x, 'f', 1, 64) },
	}).Parse(text)
	if err != nil {
		return err
	}
	return parsed.Execute(to, data)
}
