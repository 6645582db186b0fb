-- Lists of known failures. A line is `NAME: REASON`, where NAME is the end of a test's name.

local failure = require "p4spectec.base.failure"
local lfs = require "lfs"
local source = require "p4spectec.base.source"

local known = {}

local function read_list(path, entries)
  local file, unreadable = source.read(path)
  if not file then failure.give_up(unreadable) end
  local number = 0
  for line in file.text:gmatch "[^\n]*" do
    number = number + 1
    local name, reason = line:match "^%s*(.-)%s*:%s+(%S.-)%s*$"
    if line:find "^%s*[^#%s]" then
      local place = { file = file.name, line = number, column = 1, text = line }
      if not name or name == "" then failure.give_up("expected `NAME: REASON`", place) end
      local literal = name:gsub("^%./", ""):gsub("^/", ""):gsub("[^%w*]", "%%%0")
      local pattern = "/" .. literal:gsub("%*+", "[^/]*") .. "$"
      local entry = { name = name, pattern = pattern, reason = reason, place = place }
      entry.ending = name:match "[^*/]*$"
      entries[#entries + 1] = entry
    end
  end
end

---Gives each listed test its reason. Raises a failure if a list is faulty.
---@param tests p4spectec.Test[]
---@param paths string[]
---@return p4spectec.Diagnostic[] warnings about lines that name no test
function known.mark(tests, paths)
  local entries, warnings, here = {}, {}, lfs.currentdir()
  for _, path in ipairs(paths) do
    read_list(path, entries)
  end
  for _, test in ipairs(entries[1] and tests or {}) do
    -- The whole path lets one list serve from any working folder.
    local given, whole = "/" .. test.name, here .. "/" .. test.name
    for _, entry in ipairs(entries) do
      local could_match = given:find(entry.ending, 1, true)
      if could_match and (given:find(entry.pattern) or whole:find(entry.pattern)) then
        test.known, entry.used = test.known or entry.reason, true
      end
    end
  end
  for _, entry in ipairs(entries) do
    local warning = { file = entry.place.file, line = entry.place.line, severity = "warning" }
    warning.message = "no test of this campaign is named " .. entry.name
    if not entry.used then table.insert(warnings, warning) end
  end
  return warnings
end

return known
