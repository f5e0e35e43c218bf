QEMU_ARM64 ?= qemu-aarch64

.PHONY: test-neon

test-neon: ## Test the NEON kernels on another processor (needs Debian's qemu-user)
	GOARCH=arm64 $(GO) test -exec $(QEMU_ARM64) -v -run 'Twin|Distance' ./vector/simd ./vector
