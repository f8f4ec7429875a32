-- OSRM's car, with only ferries to exclude. The build sets TRUCK before this, to nil for vans.
local car = require("car")

local function setup()
  local profile = car.setup()
  profile.excludable = Sequence { Set { "ferry" } }
  if TRUCK then
    profile.vehicle_height, profile.vehicle_weight = TRUCK.metres, TRUCK.tonnes * 1000
    profile.vehicle_width, profile.vehicle_length = 2.55, 10
    profile.vehicle_max_speed = TRUCK.kmh
    profile.access_tags_hierarchy = Sequence { "hgv", "motor_vehicle", "vehicle", "access" }
    profile.restrictions = Sequence { "hgv", "motor_vehicle", "vehicle" }
  end
  return profile
end

return { setup = setup, process_way = car.process_way, process_node = car.process_node, process_turn = car.process_turn }
