LINT_PACKAGES := clang-format clang-tidy shellcheck flake8 libmemcached-dev
CHECK_PACKAGES += $(LINT_PACKAGES)
C_FILES := $(sort $(shell find schemes sim tests bench examples -name '*.[ch]' -o -name '*.cpp'))
TIDY_STAMPS := $(patsubst %.c,$(BUILD)/tidy/%.ok,$(filter %.c,$(C_FILES)))
SCRIPTS := .ci/run $(sort $(shell find tools tests bench packaging -name '*.sh' -o -name '*.bash'))

# How many program states clang-tidy's path analysis explores in one function. This is its default.
ANALYZER_NODES ?= 225000
ANALYZER := -Xclang -analyzer-config -Xclang max-nodes=$(ANALYZER_NODES)

.PHONY: setup-lint format lint lint-format lint-tidy lint-scripts lint-strict lint-layers
setup-lint: setup
	tools/install-packages.sh $(LINT_PACKAGES)

format:
	clang-format -i $(C_FILES)

lint: lint-format lint-scripts lint-layers lint-strict lint-tidy

lint-format:
	clang-format --dry-run --Werror $(C_FILES)

lint-scripts:
	shellcheck -x $(SCRIPTS)
	flake8 --max-line-length 100 tests bench tools

lint-layers: $(HASHSIM)
	tools/check-layers.sh $(HASHSIM)

# The program, unless the main build is strict already. Then the library without its x86 kernels, as
# on any other processor.
lint-strict: $(HASHSIM)
ifneq ($(sort $(filter -O2 -Werror,$(CFLAGS))),-O2 -Werror)
	$(MAKE) -s BUILD=$(BUILD)/strict CFLAGS='-O2 -Werror'
endif
	$(MAKE) -s BUILD=$(BUILD)/portable CFLAGS='-O0 -Werror -DHS_NO_X86_KERNELS' \
	    $(BUILD)/portable/$(SONAME)

lint-tidy: $(TIDY_STAMPS)

# The object file stands for the headers that the source includes.
$(BUILD)/tidy/%.ok: %.c $(BUILD)/%.o .clang-tidy
	mkdir -p $(@D)
	clang-tidy --quiet $< -- $(LANGUAGE) $(ANALYZER) > $@ 2>&1 || { cat $@; exit 1; }
