-- Takes the files of a specification into an engine, from the cache if it has them.

local cache = require "p4spectec.meta.cache"
local core = require "p4spectec.core"
local faults = require "p4spectec.base.faults"
local meta = require "p4spectec.meta"
local prelude = require "p4spectec.meta.prelude"
local source = require "p4spectec.base.source"

local SLIPS = { ["unused-variable"] = true, ["unmatched-case"] = true }
local MOST_SLIPS = 20

---A diagnostic for something that the engine remarks on.
---@return p4spectec.Diagnostic
local function remark(files, place, severity)
  local diagnostic = faults.diagnostic(files, place, place.message)
  diagnostic.severity, diagnostic.code = severity, place.code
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

---Defines each definition as it is parsed. Gives nothing if the text has errors.
---@return userdata? engine
---@return meta.Unit|p4spectec.Failure|nil unit a failure if memory ran out
local function from_source(files, entry)
  local engine, fault = new_engine(files), nil
  local define = prelude.definer(engine, entry ~= nil, {})
  local unit = meta.parse(files, function(definition)
    fault = fault or definition.kind ~= "faulty" and define(definition)
  end)
  if fault and not fault.offset then return nil, faults.from_error(files, fault) end
  if fault or not unit then return nil end
  if not entry then return engine, unit end
  to_cache(engine, unit, entry)
  -- A type that waited for the prelude is declared before it here, but after it on the tape.
  local replayed, replayed_unit = from_cache(files, entry)
  return replayed or engine, replayed_unit or unit
end

---Of very many slips, one of each kind stands for its `others`: they are the author's style.
---@param warnings p4spectec.Diagnostic[]
local function folded(warnings)
  local kept, others, slips = {}, {}, 0
  for _, warning in ipairs(warnings) do
    slips = slips + (SLIPS[warning.code] and 1 or 0)
  end
  if slips <= MOST_SLIPS then return warnings end
  for _, warning in ipairs(warnings) do
    table.insert(others[warning.code] or kept, warning)
    if SLIPS[warning.code] and not others[warning.code] then
      warning.others = {}
      others[warning.code] = warning.others
    end
  end
  return kept
end

local function finished(engine, unit, settings)
  unit.files[prelude.NUMBER] = prelude.file
  local fault = engine:finish(settings)
  if fault then return nil, faults.from_error(unit.files, fault) end
  local warnings = engine:warnings()
  for index, warning in ipairs(warnings) do
    warnings[index] = remark(unit.files, warning, "warning")
  end
  return { engine = engine, unit = unit, warnings = folded(warnings) }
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
  if engine then return finished(engine, unit, settings) end
  if unit then return nil, unit end
  local sound, _, faulty = meta.parse(files)
  return loader.from_unit(sound or faulty, settings)
end

---@param unit meta.Unit with its definitions
---@param settings p4spectec.LoadOptions all of them
---@return meta.Loaded?
---@return p4spectec.Failure?
function loader.from_unit(unit, settings)
  local engine = new_engine(unit.files)
  local define = prelude.definer(engine, false, unit.definitions)
  local failure = require("p4spectec.meta.errors").of(unit, define)
  if failure then return nil, failure end
  return finished(engine, unit, settings)
end

return loader
