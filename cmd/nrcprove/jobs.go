package main

import (
	"context"
	"errors"
	"iter"
	"strconv"
)

// jobs is the value of --jobs.
type jobs int

func (j *jobs) String() string { return strconv.Itoa(int(*j)) }
func (j *jobs) Type() string   { return "int" }

func (j *jobs) Set(text string) error {
	n, err := strconv.Atoi(text)
	if err != nil || n < 1 || n > 4096 {
		return errors.New("want a whole number from 1 to 4096")
	}
	*j = jobs(n)
	return nil
}

// task is the work that gives one reply.
type task func(context.Context) reply

// backlog is how many replies may wait behind a slow one, before no more tasks are begun.
const backlog = 4096

// inOrder runs j tasks at a time, and writes each reply as soon as those before it are written.
// Only a failure to write stops it; the context of the tasks then ends.
func (j jobs) inOrder(ctx context.Context, tasks func(context.Context) iter.Seq[task], write func(reply) error) error {
	if j == 1 {
		for t := range tasks(ctx) {
			if err := write(t(ctx)); err != nil {
				return err
			}
		}
		return nil
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	queue, running, failed := make(chan chan reply, backlog), make(chan struct{}, j), make(chan struct{})
	defer close(failed)
	go func() {
		defer close(queue)
		for t := range tasks(ctx) {
			running <- struct{}{}
			ready := make(chan reply, 1)
			go func() {
				ready <- t(ctx)
				<-running
			}()
			select {
			case queue <- ready:
			case <-failed:
				return
			}
		}
	}()
	for ready := range queue {
		if err := write(<-ready); err != nil {
			return err
		}
	}
	return nil
}
