-- Takes the files of a specification into an engine, from the cache if it has them.

local cache = require "p4spectec.meta.cache"
local core = require "p4spectec.core"
local faults = require "p4spectec.base.faults"
local meta = require "p4spectec.meta"
local source = require "p4spectec.base.source"

---A diagnostic for something that the engine remarks on.
---@return p4spectec.Diagnostic
local function remark(files, place, severity)
  local diagnostic = faults.diagnostic(files, place, place.message)
  diagnostic.severity = severity
  return diagnostic
end

local function new_engine(files)
  return core.new(function(shown)
    local diagnostic = remark(files, shown, "debug")
    diagnostic.text = nil
    io.stderr:write(source.format(diagnostic), "\n")
  end)
end

-- An entry of the cache is a line with the declared names, and then the engine's tape.

local function from_cache(files, entry)
  local content = entry and cache.fetch(entry)
  if not content then return nil end
  local names, tape_start = content:match "^([^\n]*)\n()"
  local engine, unit = new_engine(files), { files = files, definitions = {}, variables = {} }
  if not names or engine:replay(content:sub(tape_start)) then return nil end
  for name in names:gmatch "%S+" do
    unit.variables[name] = true
  end
  return engine, unit
end

local function to_cache(engine, unit, entry)
  local names = {}
  for name in pairs(unit.variables) do
    table.insert(names, name)
  end
  cache.store(entry, table.concat(names, " ") .. "\n" .. engine:tape())
end

---@return userdata? engine
---@return meta.Unit|p4spectec.Failure
local function from_source(files, entry)
  local engine, fault = new_engine(files), nil
  local unit, diagnostic = meta.parse(files, function(definition)
    fault = fault or engine:define(definition, entry ~= nil)
  end)
  if not unit then return nil, faults.from_diagnostic(diagnostic) end
  if fault then return nil, faults.from_error(files, fault) end
  if entry then to_cache(engine, unit, entry) end
  return engine, unit
end

local function finished(engine, unit, settings)
  local fault = engine:finish(settings)
  if fault then return nil, faults.from_error(unit.files, fault) end
  local warnings = engine:warnings()
  for index, warning in ipairs(warnings) do
    warnings[index] = remark(unit.files, warning, "warning")
  end
  return { engine = engine, unit = unit, warnings = warnings }
end

---@alias meta.Loaded { engine: userdata, unit: meta.Unit, warnings: p4spectec.Diagnostic[] }

local loader = {}

---@param paths string[]
---@param settings p4spectec.LoadOptions all of them
---@return meta.Loaded?
---@return p4spectec.Failure?
function loader.from_paths(paths, settings)
  local files, diagnostic = meta.files(paths)
  if not files then return nil, faults.from_diagnostic(diagnostic) end
  local entry = cache.entry_for(files)
  local engine, unit = from_cache(files, entry)
  if not engine then
    engine, unit = from_source(files, entry)
  end
  if not engine then return nil, unit end
  return finished(engine, unit, settings)
end

---@param unit meta.Unit with its definitions
---@param settings p4spectec.LoadOptions all of them
---@return meta.Loaded?
---@return p4spectec.Failure?
function loader.from_unit(unit, settings)
  local engine = new_engine(unit.files)
  for _, definition in ipairs(unit.definitions) do
    local fault = engine:define(definition, false)
    if fault then return nil, faults.from_error(unit.files, fault) end
  end
  return finished(engine, unit, settings)
end

return loader
