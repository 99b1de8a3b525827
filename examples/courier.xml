<!-- A Nav2 courier with two faults. docs/nav2-tutorial.md finds and mends them. -->
<root BTCPP_format="4" main_tree_to_execute="Deliver">
  <BehaviorTree ID="Deliver">
    <Sequence name="delivery">
      <Inverter>
        <IsBatteryLow min_battery="0.2"/>
      </Inverter>
      <RecoveryNode number_of_retries="2">
        <ReactiveSequence name="drive">
          <ComputePathToPose goal="{goal}" path="{path}"/>
          <FollowPath path="{path}"/>
        </ReactiveSequence>
        <RoundRobin name="get_unstuck">
          <Wait wait_duration="3"/>
          <BackUp backup_dist="0.2"/>
        </RoundRobin>
      </RecoveryNode>
    </Sequence>
  </BehaviorTree>
</root>
