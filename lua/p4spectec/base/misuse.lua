-- Mistakes in the use of the Lua API. Each is raised at the user's line, however deep in the
-- library it is noticed.

local interruption = require "p4spectec.base.interruption"

local misuse = {}

local math_type, type = math.type, type

local LIBRARY = debug.getinfo(1, "S").source:match "^(.*)base/misuse%.lua$" or "=no folder"

local NEEDS_COLON = "`%s` is a method: call it with a colon, as in `x:%s()`"

---Finds the innermost code outside the library. The search ends at a protected call, beyond which
---lies whoever started the user's code.
---@return string place "FILE:LINE: ", or nothing
---@return table? called the frame of the library's function that it called
local function users_place()
  local inner
  for level = 2, 200 do
    local frame = debug.getinfo(level, "Slfn")
    if not frame or frame.func == pcall or frame.func == xpcall then break end
    if frame.what ~= "C" and frame.source:sub(1, #LIBRARY) ~= LIBRARY then
      return ("%s:%d: "):format(frame.short_src, frame.currentline), inner
    end
    inner = frame
  end
  return ""
end

---@param format string
function misuse.raise(format, ...)
  error(users_place() .. format:format(...), 0)
end

---A handler for `xpcall` around a user's code, which gives a message the user's place. It also
---notices a method that was called with a dot, so those that run for each packet need no check.
---@param problem any
---@return any
function misuse.placed(problem)
  if type(problem) ~= "string" or interruption.is(problem) then return problem end
  local place, called = users_place()
  if called and called.namewhat == "field" and debug.getlocal(called.func, 1) == "self" then
    return place .. NEEDS_COLON:format(called.name, called.name)
  end
  return problem:find "^[^\n]-:%d+: " and problem or place .. problem
end

---An error's message without the file and line that Lua, or `raise`, puts first.
---@param problem any
---@return string
function misuse.words(problem)
  return (tostring(problem):gsub("^[^\n]-:%d+: ", "", 1))
end

local function is_strings(x)
  if type(x) ~= "table" then return false end
  for key, item in pairs(x) do
    if math.type(key) ~= "integer" or type(item) ~= "string" then return false end
  end
  return true
end

local function is_integer_from(least)
  return function(x)
    return math_type(x) == "integer" and x >= least
  end
end

local function is_paths(x)
  return type(x) == "string" or is_strings(x) and x[1] ~= nil
end

-- What can be wanted beside a Lua type.
local KINDS = {
  count = { name = "whole number from 0", holds = is_integer_from(0) },
  positive = { name = "whole number from 1", holds = is_integer_from(1) },
  strings = { name = "list of strings", holds = is_strings },
  paths = { name = "path or a list of paths", holds = is_paths },
}

---A wrong value, for a message. The address of a table would tell nothing.
---@param x any
---@return string
function misuse.shown(x)
  return type(x) == "table" and "a table" or ("`%s`"):format(x)
end

---Raises unless `x` is as wanted.
---@generic T
---@param x T
---@param wanted string a Lua type, or one of KINDS
---@param what string
---@return T
function misuse.expect(x, wanted, what)
  local kind = KINDS[wanted]
  if kind and kind.holds(x) or type(x) == wanted then return x end
  local found = type(x) == "number" and tostring(x) or type(x)
  if found == "table" and (wanted == "strings" or wanted == "paths") then
    found = next(x) and "another table" or "an empty table"
  end
  misuse.raise("%s must be a %s, not %s", what, kind and kind.name or wanted, found)
end

local function no_field(key, known, what)
  local names = {}
  for name in pairs(known) do
    names[#names + 1] = name
  end
  table.sort(names)
  misuse.raise("%s has no field `%s`; it has %s", what, key, table.concat(names, ", "))
end

---Raises unless `fields` is a table of known fields.
---@param fields table
---@param known table<string, string|true> what is wanted of each, or true for anything
---@param what string
---@return table fields
function misuse.expect_fields(fields, known, what)
  for key, value in pairs(misuse.expect(fields, "table", what)) do
    local wanted = known[key] or no_field(key, known, what)
    if wanted ~= true and type(value) ~= wanted then
      misuse.expect(value, wanted, ("`%s`"):format(key))
    end
  end
  return fields
end

---As `expect_fields`, for a table of options that may be left out.
---@param options table?
---@param known table<string, string|true>
---@return table
function misuse.options(options, known)
  return misuse.expect_fields(options == nil and {} or options, known, "the table of options")
end

---Makes each method of a class refuse a call with a dot.
---@param methods table
---@param metatable? table that of the instances, if it is not `methods`
function misuse.require_colon(methods, metatable)
  local getmetatable, class = getmetatable, metatable or methods
  for name, method in pairs(methods) do
    if type(method) == "function" and not name:find "^_" then
      methods[name] = function(self, ...)
        if getmetatable(self) == class then return method(self, ...) end
        misuse.raise(NEEDS_COLON, name, name)
      end
    end
  end
end

return misuse
