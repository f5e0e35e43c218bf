package main

import (
	"context"
	"fmt"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/uniq-db/uniq"
)

// patiently calls work with a line of progress on the terminal.
func (a *app) patiently(ctx context.Context, label string, work func(context.Context) error) error {
	line := a.progress(label)
	defer line.Stop()
	return work(line.Watch(ctx))
}

func checkCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use:     "check DB",
		Short:   "Verify checksums, both directions of every edge, and the indexes",
		Example: a.examples("$0 check papers.uniq"),
		Args:    arguments(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			return a.with(args[0], readOnly, func(db *uniq.DB) error {
				if err := a.patiently(cmd.Context(), "checking", db.Check); err != nil {
					return err
				}
				_, err := fmt.Fprintln(a.stdout, "ok")
				return err
			})
		},
	}
}

func compactCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use:     "compact DB",
		Short:   "Give back the space of deleted and overwritten data",
		Example: a.examples("$0 compact papers.uniq"),
		Args:    arguments(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			return a.with(args[0], mustExist, func(db *uniq.DB) error {
				before, err := db.Info(cmd.Context())
				if err != nil {
					return err
				}
				if err := a.patiently(cmd.Context(), "compacting", db.Compact); err != nil {
					return err
				}
				after, err := db.Info(cmd.Context())
				if err == nil {
					a.printer().Note("compacted from %s to %s", sizeOf(before), sizeOf(after))
				}
				return err
			})
		},
	}
}

func sizeOf(info uniq.Info) string { return humanize.Bytes(uint64(info.DataBytes + info.LogBytes)) }

func backupCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use:     "backup DB DEST",
		Short:   "Copy the database to a new folder, while writes go on",
		Example: a.examples("$0 backup papers.uniq backups/monday.uniq"),
		Args:    arguments(2, 2),
		RunE: func(cmd *cobra.Command, args []string) error {
			return a.with(args[0], readOnly, func(db *uniq.DB) error {
				err := a.patiently(cmd.Context(), "copying", func(ctx context.Context) error { return db.Backup(ctx, args[1]) })
				if err == nil {
					a.printer().Note("backed up to %s", args[1])
				}
				return err
			})
		},
	}
}
