-- OSRM's car, with only ferries to exclude. The build sets TRUCK before this, to nil for vans.
local car = require("car")
local truck = TRUCK and require("truck")

local function setup()
  local profile = car.setup()
  profile.excludable = Sequence { Set { "ferry" } }
  if truck then truck.setup(profile) end
  return profile
end

return { setup = setup, process_way = car.process_way, process_node = car.process_node, process_turn = car.process_turn }
