package runner

import (
	"embed"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"strings"

	"github.com/flipflop-book/flipflop/code"
)

//go:embed live/*.go internal/interpreted/*.go internal/yaegi/*.go internal/yaegi/host internal/yaegi/lower internal/yaegi/machine
//go:embed internal/instrument/*.go internal/known/known.go internal/known/standard.txt
//go:embed internal/plan/*.go internal/program/*.go internal/rules/*.go
var liveSources embed.FS

// LiveSources returns the files of this module from which package live can be
// built for a browser, by path from the module's root.
func LiveSources() map[string]string {
	files := map[string]string{}
	// Reading an embedded file cannot fail.
	_ = fs.WalkDir(liveSources, ".", func(path string, entry fs.DirEntry, _ error) error {
		if !entry.IsDir() && !strings.HasSuffix(path, "_test.go") {
			source, _ := liveSources.ReadFile(path)
			files["runner/"+path] = string(source)
		}
		return nil
	})
	sources := code.Sources()
	for path, source := range sources {
		files["code/"+path], sources[path] = source, declarationsOf(source)
	}
	// Package code does not carry itself. In a browser it serves only the type checker.
	files["code/embed.go"] = fmt.Sprintf("package code\n\nfunc Sources() map[string]string { return %#v }\n", sources)
	return files
}

// declarationsOf leaves out the comments and functions' bodies, which are most of the bytes.
func declarationsOf(source string) string {
	file, err := parser.ParseFile(token.NewFileSet(), "", source, parser.SkipObjectResolution)
	if err != nil {
		return source
	}
	kept := []string{"package " + file.Name.Name}
	for _, decl := range file.Decls {
		end, body := decl.End(), ""
		if function, isFunction := decl.(*ast.FuncDecl); isFunction {
			end, body = function.Type.End(), " {}"
		}
		kept = append(kept, source[decl.Pos()-file.FileStart:end-file.FileStart]+body)
	}
	return strings.Join(kept, "\n")
}
