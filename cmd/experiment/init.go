package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/spf13/cobra"

	"example.com/reorderlab/experiments"
	"example.com/reorderlab/internal/procurement"
	"example.com/reorderlab/internal/refusal"
	"example.com/reorderlab/internal/shellword"
)

func initCommand() *cobra.Command {
	var like string
	var plan bool
	command := &cobra.Command{
		Use:   "init FILE",
		Short: "Write a commented study to edit",
		Example: `  experiment init study.toml
  experiment init grid.toml --like paper/figure-17`,
		Args: arguments("FILE"),
		RunE: func(command *cobra.Command, args []string) error {
			text, err := experiments.Template(like)
			next := "run"
			if plan {
				text, next = procurement.Paper, "plan"
			}
			if err == nil {
				err = createFile(args[0], text)
			}
			if err == nil {
				fmt.Fprintf(command.ErrOrStderr(), "Wrote %s. Edit it, then: %s\n", args[0], shellword.Join("experiment", next, args[0]))
			}
			return err
		},
	}
	command.Flags().StringVar(&like, "like", "", "start from the built-in `STUDY`")
	command.Flags().BoolVar(&plan, "plan", false, `write a file for "experiment plan" instead`)
	command.MarkFlagsMutuallyExclusive("like", "plan")
	return command
}

// createFile never overwrites.
func createFile(path string, text []byte) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, fs.ErrExist) {
		return refusal.Errorf("%s already exists; choose another name, or remove it first", path)
	} else if err != nil {
		return refusal.Errorf("%v; choose a file in a folder that exists and can be written", err)
	}
	_, err = file.Write(text)
	if err = errors.Join(err, file.Close()); err != nil {
		_ = os.Remove(path)
	}
	return err
}
