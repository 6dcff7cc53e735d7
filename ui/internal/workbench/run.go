package workbench

import (
	"cumul/model"
	"cumul/ui/internal/course"
	"cumul/ui/internal/source"
)

type Start struct {
	Source  source.Source
	Saved   *model.Model
	Version string
	Learn   bool
	Lesson  *course.Course
}

func Run(Start) error { return nil }
