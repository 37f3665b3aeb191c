apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: iwf
  labels:
    app.kubernetes.io/name: iwf
spec:
  # At most as many as iwf.toml has values for in [node.per_instance].
  replicas: 3
  serviceName: iwf
  # An instance whose link is down must not keep the others from starting. Updates still go one at a time.
  podManagementPolicy: Parallel
  # For the Diameter peers to connect again before the next instance leaves.
  minReadySeconds: 30
  selector:
    matchLabels:
      app.kubernetes.io/name: iwf
  template:
    metadata:
      labels:
        app.kubernetes.io/name: iwf
      annotations:
        k8s.v1.cni.cncf.io/networks: signalling
    spec:
      # SIGTERM drains. Keep this above the answer timeouts.
      terminationGracePeriodSeconds: 60
      automountServiceAccountToken: false
      enableServiceLinks: false
      topologySpreadConstraints:
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: DoNotSchedule
          labelSelector:
            matchLabels:
              app.kubernetes.io/name: iwf
      containers:
        - name: iwf
          image: iwf
          env:
            - name: ORDINAL
              valueFrom:
                fieldRef:
                  fieldPath: metadata.labels['apps.kubernetes.io/pod-index']
            # For the EAL's own files.
            - name: RUNTIME_DIRECTORY
              value: /run/iwf
          ports:
            - name: metrics
              containerPort: 9464
          # Requests that equal the limits, in whole CPUs, get CPUs of their own from the static CPU manager.
          resources:
            requests: &resources
              cpu: "4"
              memory: 4Gi
              hugepages-2Mi: 512Mi
              intel.com/signalling: "1"
            limits: *resources
          startupProbe:
            httpGet: &healthy
              path: /healthz
              port: metrics
            periodSeconds: 2
            timeoutSeconds: 6
            failureThreshold: 60
          # The gateway gives a worker five seconds to answer.
          livenessProbe:
            httpGet: *healthy
            periodSeconds: 10
            timeoutSeconds: 6
            failureThreshold: 2
          readinessProbe:
            httpGet:
              path: /readyz
              port: metrics
            periodSeconds: 5
            timeoutSeconds: 6
          # VFIO's device is root's, and Kubernetes gives no other user a capability.
          securityContext:
            runAsUser: 0
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
              add: [IPC_LOCK]
            seccompProfile:
              type: RuntimeDefault
          volumeMounts:
            - name: configuration
              mountPath: /etc/iwf
              readOnly: true
            - name: run
              mountPath: /run/iwf
            - name: store
              mountPath: /var/lib/iwf
            - name: hugepages
              mountPath: /dev/hugepages
      volumes:
        - name: configuration
          configMap:
            name: iwf
        - name: run
          emptyDir:
            medium: Memory
        - name: hugepages
          emptyDir:
            medium: HugePages
  # The copy of etcd's numbers, with which an instance can start while etcd is down.
  volumeClaimTemplates:
    - metadata:
        name: store
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests:
            storage: 1Gi
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: iwf
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels:
      app.kubernetes.io/name: iwf
