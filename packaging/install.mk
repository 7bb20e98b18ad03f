# make install, make uninstall (both take PREFIX and DESTDIR), and make deb.
PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
VERSION := $(shell sed -n 's/^.define HS_VERSION_[A-Z]* //p' schemes/version.h | paste -sd . -)
DEB_PACKAGES := $(BUILD_PACKAGES) build-essential debhelper
CHECK_PACKAGES += $(DEB_PACKAGES)
LIBRARY_NEEDS := -lmurmurhash -lmd -lz -lm
LIBRARY_OBJECTS := $(patsubst %.c,$(BUILD)/pic/%.o,$(filter schemes/%,$(SOURCES)))

# What hashsim.h and plugin.h include. Each keeps its path, below include/hashsim/.
HEADERS = $(sort $(filter %.h,$(shell $(CC) -I. -MM schemes/hashsim.h schemes/plugin.h)))

$(BUILD)/pic/%.o: %.c | $(AFTER_SETUP)
	mkdir -p $(@D)
	$(COMPILE) -fPIC -fno-semantic-interposition -c $< -o $@

$(BUILD)/$(SONAME): $(LIBRARY_OBJECTS)
	$(CC) $(CFLAGS) $(LDFLAGS) $(SHARED_FLAGS) $^ $(LIBRARY_NEEDS) -o $@

$(BUILD)/libhashsim.a: $(LIBRARY_OBJECTS)
	rm -f $@
	$(AR) qcs $@ $^

$(BUILD)/hashsim.1: $(HASHSIM) packaging/man-page.sh
	packaging/man-page.sh $(HASHSIM) > $@

.PHONY: installable install uninstall deb
installable: $(HASHSIM) $(BUILD)/$(SONAME) $(BUILD)/libhashsim.a $(BUILD)/hashsim.1

# each_file runs its argument on (mode, source, place) for every file that is installed.
define each_file
	$(call $1,755,$(HASHSIM),$(PREFIX)/bin/hashsim)
	$(call $1,755,tools/hashsim-slurm.sh,$(PREFIX)/bin/hashsim-slurm)
	$(call $1,644,$(BUILD)/hashsim.1,$(PREFIX)/share/man/man1/hashsim.1)
	$(call $1,644,packaging/completion.bash,$(PREFIX)/share/bash-completion/completions/hashsim)
	$(call $1,644,$(BUILD)/$(SONAME),$(LIBDIR)/$(SONAME))
	$(call $1,644,$(BUILD)/libhashsim.a,$(LIBDIR)/libhashsim.a)
	$(call $1,644,packaging/hashsim.pc.in,$(LIBDIR)/pkgconfig/hashsim.pc)
	$(call $1,644,schemes/hashsim.h,$(PREFIX)/include/hashsim/hashsim.h)
	$(foreach f,$(filter-out schemes/hashsim.h,$(HEADERS)),$(call $1,644,$f,$(PREFIX)/include/hashsim/$f) &&) true
	$(foreach f,$(wildcard docs/*.md docs/images/*),$(call $1,644,$f,$(PREFIX)/share/doc/hashsim/$(f:docs/%=%)) &&) true
endef
put = mkdir -p "$$(dirname '$(DESTDIR)$3')" && install -m $1 $2 '$(DESTDIR)$3'
take = rm -f '$(DESTDIR)$3'

# The loader finds a new library in a system folder only once its cache is renewed.
RENEW_LOADER_CACHE := [ -n '$(DESTDIR)' ] || [ "$$(id -u)" -ne 0 ] || [ $(PLATFORM) != Linux ] || \
                      PATH=$$PATH:/sbin ldconfig

install: installable
	$(call each_file,put)
	ln -sf $(SONAME) '$(DESTDIR)$(LIBDIR)/$(LINKER_NAME)'
	sed -e 's|@PREFIX@|$(PREFIX)|; s|@LIBDIR@|$(LIBDIR)|; s|@VERSION@|$(VERSION)|' \
	    -e 's|@NEEDS@|$(LIBRARY_NEEDS)|' packaging/hashsim.pc.in \
	    > '$(DESTDIR)$(LIBDIR)/pkgconfig/hashsim.pc'
	$(RENEW_LOADER_CACHE)
	echo 'Installed hashsim $(VERSION) in $(DESTDIR)$(PREFIX)'

uninstall:
	$(call each_file,take)
	rm -f '$(DESTDIR)$(LIBDIR)/$(LINKER_NAME)'
	find '$(DESTDIR)$(PREFIX)/include/hashsim' '$(DESTDIR)$(PREFIX)/share/doc/hashsim' \
	    -depth -type d -empty -delete 2> /dev/null || true
	$(RENEW_LOADER_CACHE)

deb:
	tools/install-packages.sh $(DEB_PACKAGES)
	packaging/build-deb.sh $(VERSION) $(BUILD)
