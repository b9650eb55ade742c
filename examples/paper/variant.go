package main

import (
	"fmt"
	"strings"

	"github.com/bopro-go/bopro/bo"
)

const (
	defaultLabel    = "default"
	randomLabel     = "random"
	paperExpertSize = 200
)

// A variant is one of the algorithms compared.
type variant struct {
	label      string
	expertSize int // 0 where the setting does not apply
}

func newVariant(label string, expertSize int) variant {
	if strings.HasPrefix(label, "pro-") || strings.HasPrefix(label, "ind-") {
		return variant{label, expertSize}
	}
	return variant{label: label}
}

// String returns the label, followed by the expert size if that is not the paper's.
func (v variant) String() string {
	if v.expertSize == 0 || v.expertSize == paperExpertSize {
		return v.label
	}
	return fmt.Sprintf("%s@%d", v.label, v.expertSize)
}

// strategy returns nil for the two variants that are not the paper's.
func (v variant) strategy() (bo.Strategy, error) {
	if v.label == defaultLabel || v.label == randomLabel {
		return nil, nil
	}
	return bo.VariantWith(v.label, bo.VariantOptions{ExpertSize: v.expertSize})
}
