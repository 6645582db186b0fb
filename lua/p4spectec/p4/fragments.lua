-- Tells the files of a project that are only included by others from its programs. Such a fragment
-- may need what its includer declares, so on its own it is no test.

local lfs = require "lfs"
local location = require "p4spectec.base.location"
local source = require "p4spectec.base.source"

---@class p4spectec.Inclusion
---@field by string the file with the `#include`
---@field ending string how the included file's resolved path ends

local INCLUDE = '%f[^\n\0][ \t]*#[ \t]*include[ \t]*["<]([^\n">]+)'

local function is_file(path)
  return lfs.attributes(path, "mode") == "file"
end

---Notes what a file includes, and goes on in the files that lie where it says.
---@param found table<string, p4spectec.Inclusion[]> by the included file's base name
local function scan(path, found, seen)
  local whole = location.resolved(path)
  local file = not seen[whole] and is_file(path) and source.read(path)
  seen[whole] = true
  for name in (file and file.text or ""):gmatch(INCLUDE) do
    local beside, base = location.folder_prefix(path) .. name, location.base_name(name)
    -- Any other is found on an include path, which its build knows and a campaign may not.
    local ending = is_file(beside) and location.resolved(beside) or "/" .. name:gsub("^[./]+/", "")
    found[base] = found[base] or {}
    table.insert(found[base], { by = path, ending = ending })
    if is_file(beside) then scan(beside, found, seen) end
  end
end

local function inclusions_in(tests)
  local found, seen = {}, {}
  for _, test in ipairs(tests) do
    if test.program then scan(test.program, found, seen) end
  end
  return found
end

---A file that includes this one, on the way from one that nothing else includes. Files that only
---include one another have none, so that their faults are told.
---@return string? includer
---@return boolean? is_included whether any other file includes it
local function includer_of(path, found, seen)
  local whole, is_included = location.resolved(path), false
  if seen[whole] then return nil, true end
  seen[whole] = true
  for _, inclusion in ipairs(found[location.base_name(whole)] or {}) do
    local by = inclusion.by
    if whole:sub(-#inclusion.ending) == inclusion.ending and location.resolved(by) ~= whole then
      local outer, has_outer = includer_of(by, found, seen)
      if outer or not has_outer then return by end
      is_included = true
    end
  end
  return nil, is_included
end

---The files are read only once a program has not passed.
---@param tests p4spectec.Test[] all of the campaign
---@return fun(test: p4spectec.Test): string? reason to skip it
return function(tests)
  local found
  return function(test)
    found = found or inclusions_in(tests)
    local by = includer_of(test.program, found, {})
    return by and ("it is no program on its own, and %s includes it"):format(by)
  end
end
