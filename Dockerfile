# See docs/how-to/install.md.
FROM python:3.11-slim

COPY pyproject.toml constraints.txt README.md LICENSE Snakefile config.yaml /source/
COPY lib /source/lib
COPY profiles /source/profiles
COPY rules /source/rules
COPY scripts /source/scripts
COPY studies /source/studies

# Such as [deep].
ARG EXTRAS=""
RUN pip install --no-cache-dir --constraint /source/constraints.txt "/source${EXTRAS}"

# Under `--user` there is no account, but Snakemake, MNE and Matplotlib want a home and a name.
ENV HOME=/tmp USER=mitransfer
WORKDIR /study
ENTRYPOINT ["mitransfer"]
CMD ["--help"]
