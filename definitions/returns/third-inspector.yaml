# What differs from the BPSim data in returns.bpmn:
#   tokenway simulate definitions/returns/returns.bpmn --compare definitions/returns/third-inspector.yaml
name: third inspector
resources:
  inspectors: { staff: 3 }
