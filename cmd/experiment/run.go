package main

import (
	"errors"
	"fmt"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"example.com/reorderlab/experiments"
	"example.com/reorderlab/internal/refusal"
	"example.com/reorderlab/internal/report"
	"example.com/reorderlab/internal/shellword"
	"example.com/reorderlab/internal/store"
	"example.com/reorderlab/runner"
)

// studyFlags are shared by the commands that take a study.
type studyFlags struct {
	out   string
	set   []string
	force bool
}

func (f *studyFlags) register(command *cobra.Command) {
	flags := command.Flags()
	flags.StringVar(&f.out, "out", "", "result folder `DIR` (default out/NAME)")
	flags.StringArrayVar(&f.set, "set", nil, "override a key of the study, as `KEY=VALUE`; may be repeated")
	flags.BoolVar(&f.force, "force", false, "replace earlier results in the folder rather than continue them")
}

// target is a study and how to run it.
type target struct {
	study   *experiments.Study
	options runner.Options
}

// targets loads the studies that source names, and refuses all if any cannot start.
func (f *studyFlags) targets(source string, options runner.Options) ([]target, error) {
	studies, err := experiments.Load(source, f.set...)
	if err != nil {
		return nil, err
	}
	prefix := strings.TrimSuffix(source, "/") + "/"
	var targets []target
	for _, study := range studies {
		options.Dir, options.Force = f.out, f.force
		if f.out == "" {
			options.Dir = runner.DefaultDir(study)
		} else if rest, grouped := strings.CutPrefix(study.Name(), prefix); grouped {
			if err := store.CheckParent(f.out); err != nil {
				return nil, err
			}
			options.Dir = filepath.Join(f.out, filepath.FromSlash(rest))
		}
		if err := runner.Check(study, options); err != nil {
			return nil, err
		}
		targets = append(targets, target{study, options})
	}
	return targets, nil
}

func runCommand() *cobra.Command {
	var (
		flags   studyFlags
		options runner.Options
		quiet   bool
	)
	command := &cobra.Command{
		Use:   "run STUDY",
		Short: "Run a study and print its summary",
		Long: `Run a study: tune its policies, simulate every cell, and write the result folder.

STUDY is a file or a built-in name (see "experiment list"). A prefix such as "paper" runs
every study under it, each into a subfolder. The same command continues an interrupted run.`,
		Example: `  experiment run paper
  experiment run study.toml --out results --set demand.sd=4 --set replications=10000`,
		Args: arguments("STUDY"),
		RunE: func(command *cobra.Command, args []string) error {
			if command.Flags().Changed("workers") && options.Workers == 0 {
				return refusal.Errorf("--workers 0: give at least 1, or leave it out to use every CPU")
			}
			targets, err := flags.targets(args[0], options)
			if err != nil {
				return err
			}
			for i, target := range targets {
				if i > 0 {
					fmt.Fprint(command.OutOrStdout(), "\n\n")
				}
				if err := target.run(command, quiet); err != nil {
					return err
				}
			}
			return nil
		},
	}
	flags.register(command)
	command.Flags().IntVar(&options.Workers, "workers", 0, "run `N` workers (default: one per CPU)")
	command.Flags().BoolVar(&quiet, "quiet", false, "show no progress")
	return command
}

func (t target) run(command *cobra.Command, quiet bool) error {
	meter := newMeter(command.ErrOrStderr(), t.study.Name())
	if !quiet {
		t.options.Progress = meter.update
	}
	err := runner.Run(command.Context(), t.study, t.options)
	meter.clear()
	if err != nil {
		return withReplay(err, t.options.Dir)
	}
	return report.Terminal(command.OutOrStdout(), t.options.Dir)
}

// withReplay adds to a replication's failure the command that replays it.
func withReplay(err error, dir string) error {
	failed, ok := errors.AsType[*runner.ReplicationError](err)
	if !ok {
		return err
	}
	words := []string{"experiment", "trace", dir, "--cell", strconv.Itoa(failed.Cell)}
	if !failed.Training {
		words = append(words, "--replication", strconv.Itoa(failed.Replication))
	}
	return fmt.Errorf("%w\nReplay it with: %s", err, shellword.Join(words...))
}
