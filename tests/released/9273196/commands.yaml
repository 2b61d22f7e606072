# Each command writes the file that it is listed under. The release's are in `released/` of the archive.
fit:
  auto.npz: study.yaml --experiment main --method Auto --without 03 --cores 1
  borrowed.npz: every_key.yaml --experiment common --method RA-SCM --subjects public --cores 1
  tuned.npz: study.yaml --experiment live --method RA-TS-LR --set C=0.5 --without 03 public/1 --force --cores 1
  code.npz: study.yaml --experiment live --method Powers --without 03 --cores 1
  network.npz: >-
    study.yaml --experiment main --method EA-EEGNet --subjects 01 --cores 1
    --set epochs=8 --set batch_size=8 --set learning_rate=0.02 --set tuning_epochs=1
predict:
  auto.csv: auto.npz data/sub-03.npz --calibration 4
  borrowed.csv: borrowed.npz data/sub-03.npz
  tuned.csv: tuned.npz data/sub-03.npz
  rejected.csv: auto.npz forms/marked_1.npz
  kept.csv: auto.npz forms/marked_1.npz --set keep_rejected=true --set merge_repeats=false
  code.csv: code.npz data/sub-03.npz --trust
  network.csv: network.npz data/sub-03.npz --calibration 4
