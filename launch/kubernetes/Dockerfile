# From the repository's root:
#   docker build --file launch/kubernetes/Dockerfile --tag mec-experiments:0.5.0 .
FROM python:3.12-slim

# KubeRay's probes call wget, and Infomap needs OpenMP.
RUN apt-get update \
    && apt-get install --yes --no-install-recommends libgomp1 wget \
    && rm -rf /var/lib/apt/lists/*

WORKDIR /source
COPY requirements requirements
# A RayJob is submitted through Ray's dashboard, which is in the extra `default`.
RUN pip install --no-cache-dir --requirement requirements/base.txt 'ray[default]'
COPY pyproject.toml README.md LICENSE ./
COPY conf conf
COPY launch launch
COPY mec_experiments mec_experiments
COPY launch/kubernetes/job.sh /usr/local/bin/mec-job
RUN pip install --no-cache-dir --no-deps . && useradd --uid 1000 --create-home ray

USER 1000
WORKDIR /home/ray
ENV RAY_USAGE_STATS_ENABLED=0
