-- Large programs, tables and packets. P4SPECTEC_ROUNDS of 10 or more makes them larger still.

local helper = require "tests.arch.helper"

local COUNT = (tonumber(os.getenv "P4SPECTEC_ROUNDS") or 1) >= 10 and 100000 or 10000

local function lines(count, make)
  local list = {}
  for index = 1, count do
    list[index] = make(index)
  end
  return table.concat(list, "\n")
end

---A switch whose ingress may use the 32-bit fields `key` and `result`, which make up the packet.
local function start(parts)
  parts.ingress = ([[
    key = h.data.a ++ h.data.b ++ h.data.c;
    %s
    h.data = { result[31:24], result[23:16], result[15:0] };]]):format(parts.ingress)
  parts.locals = "bit<32> key; bit<32> result = 0;" .. (parts.locals or "")
  return helper.start(helper.v1model(parts))
end

local function result_for(switch, key)
  return (string.unpack(">I4", assert(switch:send(0, string.pack(">I4", key)))[1].bytes))
end

local function with_table(kind, entries)
  local locals = [[
    action set(bit<32> value) { result = value; }
    table t { key = { key: %s; } actions = { set; } entries = { %s } }]]
  return start { locals = locals:format(kind, entries or ""), ingress = "t.apply();" }
end

local function assert_finds_each(switch, spacing)
  for index = 1, COUNT, COUNT // 200 do
    assert.equal(index, result_for(switch, index * spacing))
  end
  assert.equal(0, result_for(switch, 0))
end

describe("a #large", function()
  it("function runs", function()
    local top = ("void count(inout bit<32> n) { %s }"):format(("n = n + 1;\n"):rep(COUNT))
    assert.equal(COUNT, result_for(start { top = top, ingress = "count(result);" }, 0))
  end)

  it("chain of `else if` runs", function()
    local switch = start {
      ingress = lines(2000, function(index)
        return ("if (key == %d) result = %d; else"):format(index, 2 * index)
      end) .. " result = 1;",
    }
    assert.same({ 4000, 1 }, { result_for(switch, 2000), result_for(switch, 2001) })
  end)

  it("table of ranges in the program is searched", function()
    local entries = lines(COUNT, function(index)
      return ("%d .. %d: set(%d);"):format(7 * index - 3, 7 * index + 2, index)
    end)
    assert_finds_each(with_table("range", entries), 7)
  end)

  it("table of prefixes from STF is searched", function()
    local test = lines(COUNT, function(index)
      return ("add t key:0x%07x* set(value:%d)"):format(index, index)
    end) .. ("\npacket 0 %07xf\nexpect 0 %08x $"):format(COUNT, COUNT)
    assert.equal("pass", (helper.stf(with_table "lpm", test)))
  end)

  it("table of one key at many priorities is searched and changed", function()
    local switch = with_table "ternary"
    local t = switch:table "t"
    for index = 1, COUNT do
      local priority = index * 7919 % COUNT
      assert(t:add { match = { 5 }, priority = priority, action = "set", args = { priority } })
    end
    for priority = COUNT - 1, COUNT - 200, -1 do
      assert.equal(priority, result_for(switch, 5))
      assert(t:delete { match = { 5 }, priority = priority })
    end
  end)

  it("frame is parsed and emitted byte by byte", function()
    local text = helper.v1model { states = "transition more; } state more { $MORE }" }
    text = text:gsub("extra_t extra;", "extra_t[9000] bytes;")
    text = text:gsub("$MORE", "p.extract(h.bytes.next); transition more;")
    local frame = lines(1800, function(index)
      return ("%04d"):format(index)
    end)
    assert.equal(frame, assert(helper.start(text):send(0, frame))[1].bytes)
  end)
end)

describe("at run time", function()
  local function stop(parts)
    local outputs, failure = start(parts):send(0, "\0\0\0\1")
    assert.is_nil(outputs)
    assert.is_number(failure.line)
    return failure.kind .. ": " .. failure.message
  end

  local function shifting(places)
    return {
      top = "bit<32> power(int n) { return (bit<32>) ((1 << n) >> n); }",
      ingress = ('log_msg("before"); result = power(%d);'):format(places),
    }
  end

  it("a shift of an `int` has a limit, and cannot be negative", function()
    assert.equal(1, result_for(start(shifting(65536)), 0))
    assert.matches("^error: .* 4000000000 exceeds the limit of 65536", stop(shifting(4000000000)))
    assert.matches("^failure: .* negative number %-1", stop(shifting(-1)))
  end)

  it("a shift of a fixed width, a count and a register may have any size", function()
    local switch = start {
      locals = "register<bit<32>>(0xffffffff) cells; extra_t[2] stack; bit<1000000> wide = 3;",
      ingress = [[
        stack.push_front(1 << 100);
        cells.write(0xfffffffe, key + (key << wide) + (key >> ~wide));
        cells.read(result, 0xfffffffe);]],
    }
    assert.equal(9, result_for(switch, 1))
  end)

  it("an abstract method that calls itself meets the limit on depth", function()
    local problem = stop {
      top = "extern Loop { Loop(); abstract bit<32> f(); }",
      locals = "Loop() e = { bit<32> f() { return 1 + this.f(); } };",
      ingress = "result = e.f();",
    }
    assert.matches("^error: .*limit", problem)
  end)
end)
