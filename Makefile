# make                  build the engine; bin/p4spectec then works from this folder
# make demo             check a program and send packets through it
# make test             run the tests (TESTS=tests/cli runs some of them)
# make test-sanitized   the same under AddressSanitizer, LeakSanitizer and UBSan
# make test-stress      the engine's tests and some of P4, with a collection at every chance
# make fuzz             fuzz each reader for ten minutes (FUZZ=stf FUZZ_SECONDS=60 for less)
# make test-official    run p4c's tests on the official rules (OFFICIAL=spec-concrete P4C=p4c)
# make bench            time the project's own workloads
# make dist             pack a source rock of the last commit, in build/dist
# make lint             check the format, and run the linters
# make format           format all code

BUILD ?= build
LUA ?= lua5.4
LUAROCKS ?= luarocks-5.4
CFLAGS ?= -O2 -g
LIBFLAG ?= -shared
LUA_CFLAGS ?= $(shell pkg-config --cflags lua5.4 2>/dev/null || echo -I/usr/include/lua5.4)
WARNINGS = -Wall -Wextra -Wshadow
ENGINE_CFLAGS = -std=c11 -fPIC -fvisibility=hidden -fno-strict-aliasing -Icsrc $(LUA_CFLAGS)
SANITIZERS = -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer

SOURCES = $(wildcard csrc/*/*.c)
HEADERS = $(wildcard csrc/*/*.h)
OBJECTS = $(SOURCES:%.c=$(BUILD)/%.o)
ROCKSPEC = $(wildcard *.rockspec)
LUA_CODE = bin/p4spectec lua archs examples tests
BUSTED = $(LUA) .ci/busted.lua $(TESTS)
# Lua itself is not built with the sanitizers, so their library has to be loaded ahead of it.
WITH_SANITIZERS = P4SPECTEC_BUILD="$$P4SPECTEC_BUILD/sanitized" \
  LD_PRELOAD=$$($(CC) -print-file-name=libasan.so) ASAN_OPTIONS=allocator_may_return_null=1 \
  LSAN_OPTIONS=suppressions=$(CURDIR)/.ci/leaks.supp:print_suppressions=0
STRESS_TESTS = $(addprefix tests/,engine meta examples typing/ir_spec.lua stf/runner_spec.lua \
  evaluation/objects_spec.lua evaluation/control_plane_spec.lua arch/control_spec.lua)

FUZZ ?= $(basename $(notdir $(wildcard tests/fuzz/targets/*.lua)))
FUZZ_SECONDS ?= 600
FUZZ_SEED ?= $(shell date +%s)

export P4SPECTEC_BUILD = $(abspath $(BUILD))
export P4SPECTEC_CACHE = $(abspath $(BUILD))/cache

.PHONY: all demo test test-sanitized test-stress lint lint-format lint-lua lint-c format
.PHONY: sanitized test-official fuzz bench dist install clean

all: $(BUILD)/p4spectec/core.so

$(BUILD)/p4spectec/core.so: $(OBJECTS)
	@mkdir -p $(@D)
	$(CC) $(LIBFLAG) $(CFLAGS) $(LDFLAGS) -o $@ $^ -lgmp

$(BUILD)/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(ENGINE_CFLAGS) $(WARNINGS) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

-include $(OBJECTS:.o=.d)

demo:
	@.ci/setup build
	@$(MAKE) --no-print-directory --silent
	$(LUA) bin/p4spectec check examples/forward.p4
	$(LUA) bin/p4spectec sim --trace examples/forward.p4 examples/forward.stf

test:
	@.ci/setup build test
	@$(MAKE) --no-print-directory
	$(BUSTED)

sanitized:
	@$(MAKE) --no-print-directory BUILD=$(BUILD)/sanitized CFLAGS="-O1 -g $(SANITIZERS)"

test-sanitized:
	@.ci/setup build test
	@$(MAKE) --no-print-directory sanitized
	$(WITH_SANITIZERS) $(BUSTED) --exclude-tags=unsanitized$(SKIPPED)

# Under the sanitizers too, which see a pointer that a collection has left stale.
test-stress:
	@$(MAKE) --no-print-directory test-sanitized BUILD=$(BUILD)/stress CPPFLAGS=-DP4SPECTEC_STRESS_GC \
	  TESTS="$(or $(TESTS),$(STRESS_TESTS))" SKIPPED=,large

fuzz: sanitized
	@$(WITH_SANITIZERS) LUA_PATH="lua/?.lua;lua/?/init.lua;?.lua;;" \
	  LUA_CPATH="$(BUILD)/sanitized/?.so;;" \
	  $(LUA) tests/fuzz/run.lua $(BUILD)/fuzz $(FUZZ_SECONDS) $(FUZZ_SEED) $(FUZZ)

test-official: all
	$(if $(and $(OFFICIAL),$(P4C)),,$(error set OFFICIAL to the official rules, and P4C to p4c's folder))
	$(LUA) bin/p4spectec test --spec "$(OFFICIAL)" -I "$(P4C)/p4include" $(FLAGS) "$(P4C)/testdata"

bench: all
	@$(LUA) tests/bench/run.lua

lint: lint-format lint-lua lint-c

lint-format:
	clang-format --dry-run --Werror $(SOURCES) $(HEADERS)
	stylua --check $(LUA_CODE)

lint-lua:
	luacheck --quiet $(LUA_CODE)

lint-c: $(SOURCES:%.c=$(BUILD)/tidy/%.ok)

$(BUILD)/tidy/%.ok: %.c $(HEADERS) .clang-tidy
	@mkdir -p $(@D)
	$(CC) $(ENGINE_CFLAGS) $(WARNINGS) -Werror -O2 -S -o /dev/null $<
	clang-tidy --quiet $< -- $(ENGINE_CFLAGS:-I/%=-isystem/%)
	@touch $@

format:
	clang-format -i $(SOURCES) $(HEADERS)
	stylua $(LUA_CODE)

# LuaRocks fetches from a git URL only if it is absolute, so the rockspec gets this folder's.
dist:
	@mkdir -p $(BUILD)/dist
	sed 's|^source = .*|source = { url = "git+file://$(CURDIR)" }|' $(ROCKSPEC) \
	  >$(BUILD)/dist/$(ROCKSPEC)
	cd $(BUILD)/dist && $(LUAROCKS) pack $(ROCKSPEC)

# LuaRocks calls this with its own folders. See lua/p4spectec/base/paths.lua for `bundled`.
PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LUADIR ?= $(PREFIX)/share/lua/5.4
LIBDIR ?= $(PREFIX)/lib/lua/5.4

install: all
	rm -rf "$(LUADIR)/p4spectec"
	mkdir -p "$(BINDIR)" "$(LIBDIR)/p4spectec" "$(LUADIR)/p4spectec/bundled"
	sed "1s|.*|#!$$(command -v $(LUA))|" bin/p4spectec >"$(BINDIR)/p4spectec"
	chmod 755 "$(BINDIR)/p4spectec"
	cp $(BUILD)/p4spectec/core.so "$(LIBDIR)/p4spectec"
	cp -R lua/p4spectec "$(LUADIR)"
	cp -R spec archs "$(LUADIR)/p4spectec/bundled"

clean:
	rm -rf $(BUILD)
