-- Tables of small programs, each with the verdict that the typing rules must give it.

local assert = require "luassert"
local busted = require "busted"
local p4spectec = require "p4spectec"
local support = require "tests.support"

local cases = {}

---Checks a program that begins with the core library, and that the rules are deterministic on it.
---@param source string
---@param options? table more options for `check`
function cases.check(source, options)
  return cases.check_bare("#include <core.p4>\n" .. source, options)
end

---The same without the core library.
function cases.check_bare(source, options)
  local folder <close> = support.folder { ["main.p4"] = source }
  local settings = { det = true }
  for name, value in pairs(options or {}) do
    settings[name] = value
  end
  return p4spectec.check(folder.path .. "/main.p4", settings)
end

local function whole(fragment)
  return fragment
end

---@param fragments string[]
---@param complete? fun(fragment: string): string makes a program of a fragment
function cases.accepted(fragments, complete)
  for _, fragment in ipairs(fragments) do
    busted.it("accepts " .. fragment, function()
      local program, failure = cases.check((complete or whole)(fragment))
      assert.is_truthy(program, tostring(failure))
    end)
  end
end

---@param rows string[][] each a fragment, and a part of the message that it must get
---@param complete? fun(fragment: string): string makes a program of a fragment
function cases.rejected(rows, complete)
  for _, row in ipairs(rows) do
    local fragment, message = row[1], row[2]
    busted.it("rejects " .. fragment, function()
      local program, failure = cases.check((complete or whole)(fragment))
      assert.is_nil(program)
      assert.are.equal("failure", failure.kind, tostring(failure))
      assert.is_truthy(failure.message:find(message, 1, true), failure.message)
    end)
  end
end

return cases
