# make test-compat   check today's program and library against each release, built from git history
RELEASES := 0.1.0 0.2.0
COMMIT_0.1.0 := 58664e9
COMMIT_0.2.0 := eb6f2b1
RELEASE_FOLDERS := $(RELEASES:%=build/release-%)

# The release that the benchmarks compare with.
RELEASE ?= build/release-0.1.0

.PHONY: release releases test-compat $(RELEASE_FOLDERS)
release: $(RELEASE)
releases: $(RELEASE_FOLDERS)

$(RELEASE_FOLDERS): build/release-%: | $(AFTER_SETUP)
	tools/build-release.sh $(COMMIT_$*) $@

test-compat: $(HASHSIM) $(BUILD)/libhashsim.so.0 releases
	HASHSIM_RELEASES='$(abspath $(RELEASE_FOLDERS))' $(WITH_HARNESS) $(IN_PARALLEL) tests/compat
