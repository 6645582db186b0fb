-- Lists of known failures. A line is `NAME: REASON`, where NAME is the end of a test's name. In
-- P4-SpecTec's .exclude files it is only a NAME, and the name of the file is the reason.

local failure = require "p4spectec.base.failure"
local lfs = require "lfs"
local location = require "p4spectec.base.location"
local source = require "p4spectec.base.source"

local known = {}

local function read_list(path, entries)
  local file, unreadable = source.read(path)
  if not file then failure.give_up(unreadable) end
  local number, excluded_as =
    0, path:lower():find "%.exclude$" and location.stem(location.base_name(path))
  for line in file.text:gmatch "[^\n]*" do
    number = number + 1
    if line:find "^%s*[^#%s]" then
      local name, reason = line:match "^%s*(.-)%s*:%s+(%S.-)%s*$"
      if excluded_as then
        name, reason = line:match "^%s*(.*%S)", "excluded as " .. excluded_as
      end
      local place = { file = file.name, line = number, column = 1, text = line }
      if not name or name == "" then failure.give_up("expected `NAME: REASON`", place) end
      local literal = name:gsub("^%./", ""):gsub("^/", ""):gsub("[^%w*]", "%%%0")
      local pattern = "/" .. literal:gsub("%*+", "[^/]*") .. "$"
      local entry = { name = name, pattern = pattern, reason = reason, place = place }
      entry.ending, entry.is_exclusion = name:match "[^*/]*$", excluded_as ~= nil
      entries[#entries + 1] = entry
    end
  end
end

local function read_lists(paths)
  local entries = {}
  for _, given in ipairs(paths) do
    local lists, problem = { given }, nil
    if location.is_folder(given) then
      lists, problem = location.files_under(given, { "exclude" })
    end
    for _, path in ipairs(lists or failure.give_up(problem)) do
      read_list(path, entries)
    end
  end
  return entries
end

---The whole path lets one list serve from any working folder.
local function names(entry, path, here)
  return path:find(entry.ending, 1, true)
    and (("/" .. path):find(entry.pattern) or (here .. "/" .. path):find(entry.pattern))
end

---P4-SpecTec's lists serve all its suites at once, so those get one warning together.
local function unused(entries)
  local warnings, of_exclusions, more = {}, nil, 0
  for _, entry in ipairs(entries) do
    if not entry.used and entry.is_exclusion and of_exclusions then
      more = more + 1
    elseif not entry.used then
      local warning = { file = entry.place.file, line = entry.place.line, severity = "warning" }
      warning.message = "no test of this campaign is named " .. entry.name
      of_exclusions = entry.is_exclusion and warning or of_exclusions
      table.insert(warnings, warning)
    end
  end
  if more > 0 then
    of_exclusions.message = ("%s, nor as %d more exclusions say"):format(
      of_exclusions.message,
      more
    )
  end
  return warnings
end

---Gives each listed test its reason. Raises a failure if a list is faulty.
---
---An exclusion of a program stands for its packet tests too. It does not say which of them all
---fail, so each of those `may_pass`.
---@param tests p4spectec.Test[]
---@param paths string[]
---@return p4spectec.Diagnostic[] warnings about lines that name no test
function known.mark(tests, paths)
  local entries, here = read_lists(paths), lfs.currentdir()
  for _, entry in ipairs(entries) do
    local listed, is_loose = {}, false
    for _, test in ipairs(tests) do
      local by_program = entry.is_exclusion and test.stf and names(entry, test.program or "", here)
      is_loose = is_loose or by_program
      listed[#listed + 1] = (by_program or names(entry, test.name, here)) and test or nil
    end
    entry.used = listed[1] ~= nil
    for _, test in ipairs(listed) do
      if not test.known then
        test.known, test.may_pass = entry.reason, is_loose and true or nil
      end
    end
  end
  return unused(entries)
end

return known
