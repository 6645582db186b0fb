-- What the commands that run worker processes share.

local options = require "p4spectec.cli.options"

local campaigns = { INTERRUPTED = 130 }

local whole_number_from = options.whole_number_from

---A converter of an option's text.
---@param text string
---@return number?, string?
function campaigns.seconds(text)
  local n = text:find "^[%d.]+$" and tonumber(text)
  if n and n > 0 then return n end
  return nil, ("expected a number of seconds above 0, not '%s'"):format(text)
end

local function shard(text)
  local part, parts = text:match "^(%d+)/(%d+)$"
  part, parts = part and whole_number_from(1)(part), parts and whole_number_from(1)(parts)
  if part and parts and part <= parts and parts <= 1 << 31 then return { part, parts } end
  return nil, ("expected a shard I/N with I from 1 to N, not '%s'"):format(text)
end

---Adds the options of the workers, and --shard.
---@param command table argparse's
---@param work string what a worker does at a time
function campaigns.declare(command, work)
  command
    :option("-j --jobs", "Run this many workers (default: one for each core).")
    :convert(whole_number_from(1))
    :argname "N"
  command
    :option("--timeout", "Limit the time of each " .. work .. " (default: 60).")
    :convert(campaigns.seconds)
    :argname "SECONDS"
  command
    :option("--memory", "Limit the memory of each worker (default: 2048).")
    :convert(whole_number_from(1))
    :argname "MIB"
  command:option("--shard", "Run only the Ith of N parts."):convert(shard):argname "I/N"
end

local function options_of(arguments)
  local all = options.for_check(arguments, nil)
  all.instantiate = arguments.instantiate
  for name in pairs(require("p4spectec.campaign.options").OF_LOAD) do
    all[name] = arguments[name]
  end
  all.spec = options.spec_paths(arguments)
  table.sort(all.define)
  table.sort(all.undefine)
  return all
end

---The settings that those options, and those of `check`, ask for.
---@param arguments table
---@return p4spectec.CampaignSettings
function campaigns.settings(arguments)
  return {
    options = options_of(arguments),
    jobs = arguments.jobs,
    timeout = arguments.timeout,
    memory = arguments.memory,
    shard = arguments.shard,
    progress = true,
  }
end

---@param arguments table
---@return p4spectec.Diagnostic? refusal if one of the files is `-`
function campaigns.refuse_standard_input(arguments)
  for name in ("paths spec against externs entries language"):gmatch "%S+" do
    local paths = type(arguments[name]) == "table" and arguments[name] or { arguments[name] }
    for _, path in ipairs(paths) do
      if path == "-" then
        return { message = "the workers of a campaign cannot read standard input: name a file" }
      end
    end
  end
end

return campaigns
