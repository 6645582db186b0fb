local lfs = require "lfs"
local support = require "tests.support"

-- Only a large specification is cached.
local PADDING = (";; " .. ("x"):rep(60) .. "\n"):rep(600)

local function spec_text(answer)
  return PADDING
    .. ([[
syntax tag = | `HUSH | TAG `< text > hint(print "t" %%)
var N : nat
relation Answer: |- nat : nat tag hint(input %%0)
rulegroup Answer { rule Answer/any: |- N : $(%d / N) (TAG `< "\00" >) -- if $(N < 9) }
]]):format(answer)
end

describe("the cache", function()
  local folder

  local function shell(line)
    return (select(2, support.shell((line:gsub("FOLDER", folder.path)))))
  end

  local COMMAND = "P4SPECTEC_CACHE=FOLDER/cache bin/p4spectec eval --spec FOLDER/a.watsup Answer "
  local function answer(argument)
    return (shell(COMMAND .. (argument or 1)):gsub("%s+", " "))
  end

  local function entries()
    local paths = {}
    for name in lfs.dir(folder.path .. "/cache") do
      if not name:find "^%." then table.insert(paths, folder.path .. "/cache/" .. name) end
    end
    return paths
  end

  local function write(path, text)
    assert(require("p4spectec.base.files").replace(path, text))
  end

  local EXPECTED = '42 TAG `< "\\00" > '

  before_each(function()
    folder = support.folder { ["a.watsup"] = spec_text(42) }
  end)

  after_each(function()
    local _ <close> = folder
  end)

  it("is used, and changes no result and no place", function()
    local first_error = answer(0)
    local inode = lfs.attributes(entries()[1], "ino")
    assert.equal(EXPECTED, answer())
    assert.equal(first_error, answer(0))
    assert.matches("a.watsup:604:%d+: error: division by zero", first_error)
    assert.matches("`N` is unbound", answer "N")
    assert.equal(inode, lfs.attributes(entries()[1], "ino"))
  end)

  it("lists types that need the prelude in the order of the first run", function()
    write(folder.path .. "/a.watsup", PADDING .. "syntax ages = map<text, nat>")
    local line = "P4SPECTEC_CACHE=FOLDER/cache bin/p4spectec elab FOLDER/a.watsup"
    local first = shell(line)
    assert.matches("syntax ages", first)
    assert.equal(first, shell(line))
  end)

  it("is not used for a changed specification", function()
    assert.equal(EXPECTED, answer())
    write(folder.path .. "/a.watsup", spec_text(43))
    assert.matches("^43 ", answer())
  end)

  it("is rebuilt when it is damaged", function()
    answer()
    local path = entries()[1]
    local good = shell("cat " .. path)
    for _, damaged in ipairs { "", good:sub(1, 5), good:sub(1, -2), (good:gsub("42", "41")) } do
      write(path, damaged)
      assert.equal(EXPECTED, answer())
      assert.equal(#good, lfs.attributes(path, "size"))
    end
  end)

  it("is done without when it cannot be written", function()
    write(folder.path .. "/cache", "a file, not a folder")
    assert.equal(EXPECTED, answer())
  end)

  it("may be written by several processes at once", function()
    local output = shell("(" .. (COMMAND .. "1 & "):rep(4) .. "wait)")
    assert.equal(4, select(2, output:gsub("42", "")))
    assert.equal(1, #entries())
    assert.equal(EXPECTED, answer())
  end)
end)
