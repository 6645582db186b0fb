BUILD ?= build
CFLAGS ?= -O2 -g
LUA_CFLAGS ?= $(shell pkg-config --cflags lua5.4)
WARNINGS = -Wall -Wextra -Wshadow
ENGINE_CFLAGS = -std=c11 -fPIC -fvisibility=hidden -fno-strict-aliasing -Icsrc $(LUA_CFLAGS)

SOURCES = $(wildcard csrc/*/*.c)
OBJECTS = $(SOURCES:%.c=$(BUILD)/%.o)

$(BUILD)/p4spectec/core.so: $(OBJECTS)
	@mkdir -p $(@D)
	$(CC) -shared $(CFLAGS) $(LDFLAGS) -o $@ $^ -lgmp

$(BUILD)/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(ENGINE_CFLAGS) $(WARNINGS) $(CFLAGS) -MMD -MP -c -o $@ $<

-include $(OBJECTS:.o=.d)
