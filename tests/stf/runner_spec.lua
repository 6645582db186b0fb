local helper = require "tests.arch.helper"
local support = require "tests.support"

local contains = support.contains

describe("an STF test", function()
  local switch
  setup(function()
    switch = helper.start(helper.v1model {
      locals = [[
        register<bit<8>>(2) cells; counter(2, CounterType.packets) seen;
        action to(bit<9> port) { s.egress_spec = port; }
        action spread() { s.mcast_grp = 1; }
        table l2fwd {
          key = { h.data.a: exact; h.data.isValid(): exact; } actions = { to; spread; }
        }
        table fwd { key = { h.data.c: lpm; } actions = { to; } }
        table acl { key = { h.data.c: ternary; } actions = { to; } }
        table flags { key = { h.data.isValid(): optional; } actions = { to; } }]],
      ingress = "flags.apply(); l2fwd.apply(); fwd.apply(); acl.apply(); seen.count(0);",
    })
  end)

  local function passes(text)
    local verdict, diagnostics, printed = helper.stf(switch, text)
    assert.equal("pass", verdict, diagnostics)
    return diagnostics, printed
  end

  local function fails(text, part)
    local verdict, diagnostics = helper.stf(switch, text)
    assert.equal("fail", verdict)
    contains(diagnostics, part)
  end

  it("compares prefixes, wildcards and whole packets", function()
    for _, expected in ipairs { "", "aabb", "aa*b c", "aabbccddee$" } do
      passes("expect 0 " .. expected .. "\npacket 0 aabbccddee")
    end
    fails(
      "packet 0 aabbccddee\nexpect 0 aabb $",
      "is too long: it goes on at byte 2, in `h.data.c`"
    )
    fails("packet 0 aabbccddee\nexpect 0 aabbccddee**", "is too short: it has 5 bytes")
  end)

  it("fails when any one expected digit is changed", function()
    local digits = "0123456789"
    for position = 1, #digits do
      local changed = digits:sub(1, position - 1) .. "f" .. digits:sub(position + 1)
      fails(
        "packet 0 0123456789\nexpect 0 " .. changed,
        ("test.stf:2:%d: error"):format(9 + position)
      )
    end
  end)

  it("shows both packets, the first difference and its field", function()
    fails(
      "packet 0 00112233 44\nexpect 0 0011 2239 44",
      [[
test.stf:2:18: error: the packet on port 0, sent at line 1, differs at byte 3, in `h.data.c`
  expected 00112239 44
  received 00112233 44
                  ^
expect 0 0011 2239 44
                 ^]]
    )
    fails("packet 0 00112233 44\nexpect 0 00112233 45", "at byte 4, in the payload")
  end)

  it("names missing and surplus packets, and only warns of ports that it never names", function()
    fails("expect 3 aa\nexpect 3 bb", "test.stf:1:1: error: no packet came out on port 3")
    fails("\npacket 0 00112233", "test.stf:2:1: error: this led to a packet on port 0 that no line")
    contains(passes "packet 1 00112233", "warning: this led to a packet on port 0")
  end)

  it("reads masks and prefixes from the digits", function()
    passes [[
      add fwd c:0x12** to(port:1)
      add fwd c:0x1230/12 to(port:2)
      add fwd c:4660 to(port:3)
      add acl 1 c:0x*f to(port:4)
      add acl 2 c:0b1111 to(port:5)
      add acl 3 c:0x5* to(port:6)
      packet 9 0000 1200
      packet 9 0000 1230
      packet 9 0000 1234
      packet 9 0000 ab0f
      packet 9 0000 ab5f
      expect 1 0000 1200
      expect 2 0000 1230
      expect 3 0000 1234
      expect 5 0000 ab0f
      expect 6 0000 ab5f]]
  end)

  it("finds validity keys, and takes an exact key that is left out as 0", function()
    for _, key in ipairs { "h.data.$valid$", "h.data.$valid", "h.data", "data.valid", "valid" } do
      passes(("add l2fwd %s:1 to(port:2)\npacket 2 00000000\nexpect 2"):format(key))
    end
  end)

  it("lets a wildcard match either boolean", function()
    passes "add flags 1 valid:0b* to(port:2)\npacket 2 00000000\npacket 2 00\nexpect 2\nexpect 2"
  end)

  it("lets an unfinished `add` go on over lines", function()
    passes "add l2fwd a:1 # why\n\n  h.data.$valid$:1\n to(port:\n3)\npacket 0 01000000\nexpect 3"
    fails("add l2fwd a:1\npacket 0 01000000", "1:14: error: expected an action")
    fails("add l2fwd a:1\n to(port:3)\nexpect", "3:7: error: expected a decimal port")
  end)

  it("cuts a register's value, and finds a label after a dollar sign", function()
    local warnings, printed = passes [[
      register_write cells 0 0x102
      register_read cells 0
      add fwd c:1 to(port:1) = A
      check_counter seen($A) packets == 0]]
    assert.same({ "", "test.stf:2: I.cells[0]: 2" }, { warnings, printed })
  end)

  it("suggests names", function()
    fails(
      "add acll c:1 to(port:1)",
      "1:5: error: the program has no table `acll`; did you mean `I.acl`"
    )
    fails("add wd c:1 to(port:1)", "ambiguous: it fits `I.l2fwd` and `I.fwd`")
    fails(
      "add acl d:1 to(port:1)",
      "1:9: error: table `I.acl` has no key `d`; did you mean `h.data.c`?"
    )
    fails("add acl c:1 too(port:1)", "no action `too`; did you mean `I.to`")
    fails("add acl c:1 to(prt:1)", "no parameter `prt`; did you mean `port`?")
    fails("add acl c:1 to()", "needs the argument `port`")
    fails("add l2fwd a:0x1* to(port:1)", "the exact key `h.data.a` cannot match `0x1*`")
  end)

  it("skips, with a warning, what the switch refuses", function()
    local warnings = passes [[
      add fwd c:0x12** to(port:0x201)
      add fwd c:0x12** to(port:2)
      add fwd c:0x13** to(port:0x10000)
      register_reset nothing
      packet 1 0000 1200
      expect 1]]
    contains(warnings, "2:7: warning: table `I.fwd` already has an entry")
    contains(warnings, "3:7: warning: 0x10000 does not fit the 9-bit `port`")
    contains(warnings, "4:7: warning: the program has no register `nothing`")
  end)

  it("adds nothing to a table with entries in the program, or with a profile", function()
    for property, obstacle in pairs {
      ["entries = { 9: to(2); }"] = "which has entries in the program",
      ["implementation = action_profile(4);"] = "which has an action profile",
    } do
      local other = helper.start(helper.v1model {
        locals = ([[
          action to(bit<9> port) { s.egress_spec = port; }
          table t { key = { h.data.a: exact; } actions = { to; } %s }]]):format(property),
        ingress = "t.apply();",
      })
      local verdict, warnings =
        helper.stf(other, "add t a:1 to(port:3)\npacket 3 01000000\nexpect 0")
      assert.equal("pass", verdict)
      contains(warnings, obstacle)
    end
  end)

  it("builds multicast groups, and prints what it reads", function()
    local warnings, printed = passes [[
      add l2fwd valid:1 spread()
      mc_mgrp_create 1
      mc_node_create 5 3 2 3
      mc_node_create 6 9
      mc_node_associate 1 0
      mc_node_associate 1 1
      mc_node_update 1 2
      packet 9 00000000
      expect 2
      expect 2
      expect 3
      register_write cells 1 200
      register_read cells 1
      counter_read seen 0
      check_counter seen(0) packets >= 1
      check_counter seen(0) bytes != 4]]
    assert.equal(
      "test.stf:13: I.cells[1]: 200\ntest.stf:14: I.seen[0]: 1 packets, 4 bytes",
      printed
    )
    assert.matches("^test.stf:16:7: warning: counter `I.seen` has 4 bytes", warnings)
  end)
end)

describe("an STF test from a generator", function()
  it("may spell keys its own way, and expect part of a byte", function()
    local switch = helper.start(helper.v1model {
      top = "header odd_t { bit<3> x; }",
      states = "odd_t odd; p.extract(odd); transition accept; }",
      locals = [[
        action to(bit<9> port) { s.egress_spec = port; }
        table t {
          key = { h.data.a & 240: exact; h.data.b: exact @name(" k"); h.data.c: exact @name("k"); }
          actions = { to; }
        }]],
      ingress = "t.apply(); h.data.setInvalid();",
    })
    local test = [[
      add "I.t" "h.data.a & 0xf0":0x10 " k":2 k:3 "I.to"("port":0x001)
      packet 1 1f02 0003 ff
      expect 1 1f $]]
    assert.same({ "pass", "", "" }, { helper.stf(switch, test) })
  end)
end)

describe("an STF test for eBPF", function()
  it("has C names, tables filled first, and entries that replace", function()
    local switch = helper.start(helper.ebpf {
      locals = [[
        action set_pass(bit<1> on) { pass = on == 1; }
        table the_table {
          key = { h.data.a: exact; h.data.c: lpm; } actions = { set_pass; NoAction; } size = 1;
        }]],
      filter = "the_table.apply();",
    })
    local test = [[
      packet 0 0100 abcd
      packet 0 0100 cdab
      expect 0 0100 abcd
      add F_the_table 0 key.field0:1 key.field1:0xab/8 _NoAction()
      add F_the_table 0 key.h_data_a:1 key.h_data_c:0xab/8 F_set_pass(any:1)]]
    assert.same({ "pass", "", "" }, { helper.stf(switch, test) })
    local by_position = [[
      add F_the_table key.field0:1 F_set_pass(on:0)
      add F_the_table key.field1:2 any:0x0300 F_set_pass(on:1)
      packet 0 0200 0300
      expect 0 0200 0300]]
    assert.same({ "pass", "", "" }, { helper.stf(switch, by_position) })
    local without_argument = "add F_the_table key.field0:1 F_set_pass()\npacket 0 0100 0000"
    assert.same({ "pass", "", "" }, { helper.stf(switch, without_argument) })
  end)
end)
