package durability

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"sync"
	"testing"

	"github.com/uniq-db/uniq"
	"github.com/uniq-db/uniq/storage/vfs"
)

const (
	accounts = 50
	opening  = 100
)

// transfer reads a balance and writes what it computed from it, so a lost update changes the total.
func transfer(ctx context.Context, db *uniq.DB, from, to, amount int) error {
	return db.Update(ctx, func(tx *uniq.Tx) error {
		for _, side := range [][2]int{{from, -amount}, {to, amount}} {
			var balance int
			if err := tx.QueryRow(ctx, "MATCH (a:Account {id: $id}) RETURN a.balance", uniq.Params{"id": side[0]}).Scan(&balance); err != nil {
				return err
			}
			if _, err := tx.Exec(ctx, "MATCH (a:Account {id: $id}) SET a.balance = $new", uniq.Params{"id": side[0], "new": balance + side[1]}); err != nil {
				return err
			}
			if amount == 7 {
				return errAbandoned
			}
		}
		_, err := tx.Exec(ctx, "MATCH (a:Account {id: $from}), (b:Account {id: $to}) CREATE (a)-[:PAID {amount: $amount}]->(b)",
			uniq.Params{"from": from, "to": to, "amount": amount})
		return err
	})
}

// audit wants the total unchanged, and each balance explained by the payments, in one snapshot.
func audit(ctx context.Context, db *uniq.DB) (payments int, err error) {
	var total, unexplained int
	err = db.View(ctx, func(tx *uniq.Tx) error {
		return errors.Join(
			tx.QueryRow(ctx, "MATCH (a:Account) WHERE a.balance > -1000000 RETURN sum(a.balance)", nil).Scan(&total),
			tx.QueryRow(ctx, "MATCH ()-[p:PAID]->() RETURN count(p)", nil).Scan(&payments),
			tx.QueryRow(ctx, `MATCH (a:Account)
				OPTIONAL MATCH (a)-[out:PAID]->() WITH a, sum(out.amount) AS spent
				OPTIONAL MATCH (a)<-[back:PAID]-() WITH a, spent, sum(back.amount) AS earned
				WHERE a.balance <> $opening - spent + earned RETURN count(*)`, uniq.Params{"opening": opening}).Scan(&unexplained))
	})
	if err == nil && (total != accounts*opening || unexplained > 0) {
		err = fmt.Errorf("the total is %d, with %d balances unexplained", total, unexplained)
	}
	return payments, err
}

func TestConcurrentTransfers(t *testing.T) {
	ctx, fsys := t.Context(), vfs.NewMemory()
	db := mustOpen(t, fsys, folder)
	must(t, exec(ctx, db, fmt.Sprintf(`CREATE INDEX FOR (a:Account) ON (a.id); CREATE INDEX FOR (a:Account) ON (a.balance);
		UNWIND range(0, %d) AS id CREATE (:Account {id: id, balance: %d})`, accounts-1, opening)))
	follower := mustOpen(t, fsys, folder, uniq.ReadOnly())

	const writers, each = 4, 150
	var writing, watching sync.WaitGroup
	var paid [writers]int
	for i := range writers {
		writing.Go(func() {
			rng := rand.New(rand.NewPCG(*firstSeed, uint64(i)))
			for range each {
				switch err := transfer(ctx, db, rng.IntN(accounts), rng.IntN(accounts), rng.IntN(10)); {
				case err == nil:
					paid[i]++
				case !errors.Is(err, errAbandoned):
					t.Error(err)
					return
				}
			}
		})
	}
	auditor := func(db *uniq.DB) func() error {
		seen := 0
		return func() error {
			payments, err := audit(ctx, db)
			if err == nil && payments < seen {
				err = fmt.Errorf("went back from %d payments to %d", seen, payments)
			}
			seen = payments
			return err
		}
	}
	backups := 0
	finished, finish := context.WithCancel(ctx)
	for name, watch := range map[string]func() error{
		"reader": auditor(db), "follower": auditor(follower), "second follower": auditor(follower),
		"upkeep": func() error { return errors.Join(db.Check(ctx), db.Compact(ctx)) },
		"backup": func() error {
			backups++
			return auditBackup(ctx, fsys, []*uniq.DB{db, follower}[backups%2], fmt.Sprint("backup", backups))
		},
	} {
		watching.Go(func() {
			for more := true; more; more = finished.Err() == nil {
				if err := watch(); err != nil {
					t.Errorf("%s: %v", name, err)
					return
				}
			}
		})
	}
	writing.Wait()
	finish()
	watching.Wait()
	want := 0
	for _, n := range paid {
		want += n
	}
	for _, handle := range []*uniq.DB{db, follower, mustOpen(t, fsys.Crash(nil), folder)} {
		if got, err := audit(ctx, handle); err != nil || got != want {
			t.Errorf("%d of %d payments: %v", got, want, err)
		}
	}
}

// auditBackup wants a backup to hold every payment made before it began, even if the power then fails.
func auditBackup(ctx context.Context, fsys *vfs.Memory, db *uniq.DB, dest string) error {
	before, err := audit(ctx, db)
	if err = errors.Join(err, db.Backup(ctx, dest)); err != nil {
		return err
	}
	copied, err := open(fsys.Crash(nil), dest, uniq.MustExist())
	if err != nil {
		return err
	}
	defer copied.Close()
	payments, err := audit(ctx, copied)
	if err == nil && payments < before {
		err = fmt.Errorf("holds %d payments of %d", payments, before)
	}
	return errors.Join(err, copied.Check(ctx))
}

func TestLogAndFolderStayBounded(t *testing.T) {
	fsys := vfs.NewMemory()
	db := mustOpen(t, fsys, folder)
	must(t, exec(t.Context(), db, "UNWIND range(0, 63) AS id CREATE (:Account {id: id})"))
	const rounds = 4000
	var early, late int64
	for i := range rounds {
		_, err := db.Exec(t.Context(), "MATCH (a:Account {id: $id}) SET a.note = $note", uniq.Params{"id": i % 64, "note": fmt.Sprintf("%0500d", i)})
		must(t, err)
		if i < rounds/4 {
			early = max(early, fsys.Used())
		}
		late = max(late, fsys.Used())
	}
	if late > 3*early || late > rounds*500/2 {
		t.Errorf("overwriting the same rows took up to %d bytes at first, and %d later", early, late)
	}
}
