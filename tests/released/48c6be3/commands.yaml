# Each command writes the file that it is listed under. The release's are in `released/` of the archive.
fit:
  auto.npz: study.yaml --experiment main --method Auto --without 03 --cores 1
  online.npz: study.yaml --experiment live --method RA --subjects 01 02 --cores 1
  tuned.npz: study.yaml --experiment main --method REA-CSP --set lambda=0.4 --set pairs=1 --without 03 --force --cores 1
  rest.npz: study.yaml --experiment main --method RA-SCM --without 03 --cores 1
  signal.npz: study.yaml --experiment main --method PSD-SVM --subjects 01 --cores 1
  code.npz: study.yaml --experiment live --method Shrunk --without 03 --cores 1
predict:
  auto.csv: auto.npz data/sub-03.npz
  auto-calibrated.csv: auto.npz data/sub-03.npz --calibration 4
  auto-unknown.csv: "auto.npz data/sub-03.npz --set 'events={left_hand: 769}' --cue 770"
  online.csv: online.npz data/sub-03.npz
  online-calibrated.csv: online.npz data/sub-03.npz --calibration-trials 0 1 2 3 4 5
  tuned.csv: tuned.npz data/sub-03.npz
  rest.csv: rest.npz data/sub-03.npz
  signal.csv: signal.npz data/sub-03.npz --calibration 10
  code.csv: code.npz data/sub-03.npz --trust
