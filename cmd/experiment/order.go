package main

import (
	"github.com/spf13/cobra"

	"example.com/reorderlab/runner"
)

func orderCommand() *cobra.Command {
	var state string
	command := &cobra.Command{
		Use:   "order DIR --state FILE",
		Short: "Say what each item's recommended policy orders today",
		Long: `Say, as CSV, what each item's recommended policy orders today. DIR holds a finished study of a
demand file. FILE is a table of today's state:

  item,stock,on_order,due_in
  bolts,40,100,2
  nuts,0,,

due_in counts periods from today, and an item may have a row for each open order. Without it, the
order is taken to have been placed last period. Columns due_0, due_1 and so on work too.`,
		Example:               "  experiment order out/study --state today.csv > orders.csv",
		DisableFlagsInUseLine: true,
		Args:                  arguments("DIR"),
		RunE: func(command *cobra.Command, args []string) error {
			unlisted, err := runner.WriteOrders(command.Context(), command.OutOrStdout(), args[0], state)
			if len(unlisted) > 0 {
				command.PrintErrf("Items without a row in %s get no order: %d, such as %q.\n", state, len(unlisted), unlisted[0])
			}
			return err
		},
	}
	command.Flags().StringVar(&state, "state", "", "`FILE` with each item's stock and open orders")
	_ = command.MarkFlagRequired("state") // fails only for an unknown flag
	return command
}
