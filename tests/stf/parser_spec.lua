local parser = require "p4spectec.stf.parser"

local function parse(text)
  local commands = {}
  for command in parser.commands { text = text } do
    commands[#commands + 1] = command
  end
  return commands
end

describe("the STF parser", function()
  it("reads packets with any spacing, case and comments", function()
    local packet, whole, any =
      table.unpack(parse "# a test\n\n  PACKET 01 0 a0 B # four digits\nexpect 2 A* b$\nexpect 3")
    assert.same(
      { "packet", 3, 1, "\x0a\x0b" },
      { packet.kind, packet.line, packet.port, packet.bytes }
    )
    assert.same({ "a*b", true }, { whole.digits, whole.whole })
    assert.same({ "", false }, { any.digits, any.whole })
    assert.same({}, parse "")
  end)

  it("reads entries with quoted, indexed and keyword-like names", function()
    local add = parse('add "a.t" 7 "x & 0xf":0b1* h.v[1].f:0xA0/4 add(packet:1, b:0x10) = it')[1]
    assert.same(
      { "a.t", 7, "add", "it" },
      { add.table.text, add.priority, add.action.text, add.label.text }
    )
    assert.same({ "x & 0xf", "0b1*" }, { add.keys[1].name.text, add.keys[1].value })
    assert.same(
      { "h.v[1].f", "0xa0", 4 },
      { add.keys[2].name.text, add.keys[2].value, add.keys[2].prefix }
    )
    assert.same({ "b", 16 }, { add.args[2].name.text, add.args[2].value })
    assert.same({}, parse("add t k:1 allow")[1].args)
  end)

  it("reads addresses, with a prefix or a mask", function()
    local add =
      parse("add t a:10.0.0.0/8 b:::1 c:0a:0:0:0:0:1&&&0xff to(ip:1.2.3.4,m:0:0:0:0:1:0)")[1]
    assert.same({ "10.0.0.0", 8 }, { add.keys[1].value, add.keys[1].prefix })
    assert.same(
      { "::1", "0a:0:0:0:0:1", 255 },
      { add.keys[2].value, add.keys[3].value, add.keys[3].mask }
    )
    assert.same({ 0x01020304, 0x100 }, { add.args[1].value, add.args[2].value })
    assert.equal("fe80::1", parse("add t da:fe80::1/64 to()")[1].keys[1].value)
  end)

  it("reads fractional rates", function()
    assert.same(
      { rate = 0.001, burst = 10 },
      parse("meter_set_rates m 1 0.001:10 2:20")[1].committed
    )
  end)

  for line, expected in pairs {
    ["pakcet 0 00"] = { 1, "did you mean `packet`" },
    ["packet 0 abc"] = { 10, "odd number of hex digits" },
    ["packet 0 0xab"] = { 11, "expected a hex digit, found `xab`" },
    ["packet 0"] = { 9, "expected the packet's bytes" },
    ["packet 0aabb"] = { 8, "expected a decimal port" },
    ["packet 99999999999999999999 00"] = { 8, "too large" },
    ["expect 0 aa $ bb"] = { 15, "expected the end of the line" },
    ["add t a()"] = { 7, "expected KEY:VALUE" },
    ["add t k:10.0.0.256 a()"] = { 9, "expected a number" },
    ["add t k:1 a(x:1"] = { 16, "expected `,` or `)`" },
    ['add "t k:1 a()'] = { 15, "closing" },
  } do
    it("places the fault in: " .. line, function()
      local _, problem = pcall(parse, "wait\n" .. line)
      assert.same({ 2, expected[1] }, { problem.line, problem.column })
      assert.truthy(problem.message:find(expected[2], 1, true), problem.message)
    end)
  end
end)
