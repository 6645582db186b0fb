local source = require "p4spectec.base.source"

local function wide(text, unit)
  local units = {}
  for _, code in utf8.codes(text) do
    if code > 0xFFFF and string.packsize(unit) == 2 then
      units[#units + 1] = unit:pack(0xD800 + ((code - 0x10000) >> 10))
      code = 0xDC00 + (code & 0x3FF)
    end
    units[#units + 1] = unit:pack(code)
  end
  return table.concat(units)
end

describe("decoding", function()
  local clean = "a = 1; // é 😀\nb\n"
  for name, bytes in pairs {
    ["a byte-order mark"] = "\u{FEFF}" .. clean,
    ["CRLF"] = clean:gsub("\n", "\r\n"),
    ["CR"] = clean:gsub("\n", "\r"),
    ["a DOS end mark"] = clean .. "\26",
    ["UTF-16LE"] = wide("\u{FEFF}" .. clean, "<I2"),
    ["UTF-16BE"] = wide("\u{FEFF}" .. clean, ">I2"),
    ["UTF-16 without a mark"] = wide(clean, "<I2"),
    ["UTF-32"] = wide("\u{FEFF}" .. clean, "<I4"),
  } do
    it("reads " .. name, function()
      assert.equal(clean, source.decode("f", bytes).text)
    end)
  end

  it("names what it cannot read", function()
    assert.matches("binary", select(2, source.decode("f", "\127ELF\0\1")))
    assert.matches("damaged", select(2, source.decode("f", "\xFF\xFEa\0b")))
    assert.matches("tests is a folder", select(2, source.read "tests"))
    assert.matches("cannot read no/such", select(2, source.read "no/such"))
    assert.matches("binary", select(2, source.read "/dev/zero"))
  end)
end)

describe("a diagnostic", function()
  local function shown(text, offset)
    return source.format(source.diagnostic({ name = "f", text = text }, offset, "bad"))
  end

  it("counts characters and keeps tabs under the line", function()
    assert.equal("f:2:4: error: bad\n\té x\n\t  ^", shown("one\n\té x\n", 9))
  end)

  it("points past the end of the file", function()
    assert.equal("f:1:3: error: bad\nab\n  ^", shown("ab", 3))
  end)

  it("shows no control characters or stray bytes", function()
    assert.equal("f:1:3: error: bad\n\u{FFFD}\u{FFFD}x\n  ^", shown("\27\xE9x", 3))
  end)

  it("cuts a long line around the caret", function()
    local line, caret = shown(("a"):rep(5000) .. "X" .. ("b"):rep(5000), 5001):match "\n(.*)\n(.*)"
    assert.is_true(#line < 200)
    assert.equal(#caret, (line:find "X"))
  end)

  it("does without a place", function()
    assert.equal("f: warning: w", source.format { file = "f", message = "w", severity = "warning" })
  end)
end)
