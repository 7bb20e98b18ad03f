# What differs between the linkers: GNU's and those like it, and Apple's.
#
# Both the library and the program export just the names in exports.map. Plug-ins call the library
# inside the program, whose other names stay hidden so that none can clash.
PLATFORM ?= $(shell uname -s)
EXPORTS := $(shell sed -n 's/^ *\(hs_[a-z0-9_]*\);$$/\1/p' packaging/exports.map)

ifeq ($(PLATFORM),Darwin)
LANGUAGE += -D_DARWIN_C_SOURCE
SONAME := libhashsim.0.dylib
LINKER_NAME := libhashsim.dylib
EXPORT_LINES := $(EXPORTS:%=_%)
LIBRARIES += -Wl,-exported_symbols_list,$(BUILD)/exports.list
SHARED_FLAGS = -dynamiclib -install_name '$(LIBDIR)/$(SONAME)' \
               -Wl,-exported_symbols_list,$(BUILD)/exports.list
else
SONAME := libhashsim.so.0
LINKER_NAME := libhashsim.so
EXPORT_LINES := '{' $(EXPORTS:%='%;') '};'
LIBRARIES += -ldl -Wl,--dynamic-list=$(BUILD)/exports.list
SHARED_FLAGS = -shared -Wl,-soname,$(SONAME) -Wl,-z,defs -Wl,--version-script=packaging/exports.map
endif

$(BUILD)/exports.list: packaging/exports.map
	mkdir -p $(@D)
	printf '%s\n' $(EXPORT_LINES) > $@

# Whatever is linked has one of these objects, so a new list of exports links it again.
$(BUILD)/schemes/version.o $(BUILD)/pic/schemes/version.o: $(BUILD)/exports.list
