# Between 02:00 and 04:00, while the cluster is quiet, at most three times: extract, and then report.
tosca_definitions_version: tosca_simple_yaml_1_3

metadata:
  template_name: nightly

topology_template:
  node_templates:
    extract:
      type: org.alien4cloud.nodes.Job
      interfaces:
        Runnable:
          submit: extract.sh

    report:
      type: org.alien4cloud.nodes.Job
      requirements:
        - dependency: extract
      interfaces:
        Runnable:
          submit:
            implementation: report.sh
            inputs:
              ROWS: { get_operation_output: [extract, Runnable, submit, ROWS] }

  outputs:
    summary:
      value: { get_operation_output: [report, Runnable, submit, SUMMARY] }

  policies:
    - when-quiet:
        type: org.alien4cloud.rmsscheduling.policies.RMSScheduleWorkflowPolicy
        properties:
          workflow_name: run
          cron_expression: 0 0 2 * * ?
          duration: 2h
          retry_on_error: true
          delay: 5m
          max_run: 3
          only_one_running: true
          cancel_on_timeout: true
          conditions:
            - The cluster is quiet
            - Last known metric "disk_free" is >= 100
